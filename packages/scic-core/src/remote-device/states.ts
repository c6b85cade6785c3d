import type { RemoteDeviceState, StateSet, Status } from "@scil/sci-base";
import type { Frame } from "../hardware/notifications.js";
import type { CoreRequest } from "../request/request.js";
import type { CoreDevice } from "./remote-device.js";
import { smpReadyStates } from "./smp-states.js";
import { stpReadyStates } from "./stp-states.js";

export type DeviceState = Exclude<RemoteDeviceState, "INITIAL">;

export interface DeviceEvents {
  start(device: CoreDevice): Status;
  stop(device: CoreDevice): Status;
  startIo(device: CoreDevice, request: CoreRequest): Status;
  startTask(device: CoreDevice, request: CoreRequest): Status;
  terminate(device: CoreDevice, tag: number | undefined, done: () => void): Status;
  reset(device: CoreDevice): Status;
  resetComplete(device: CoreDevice): Status;
  requireReset(device: CoreDevice): void;
  /** The controller has been reset, and has forgotten the device and its tasks. */
  abandon(device: CoreDevice): void;
  requestEnded(device: CoreDevice, request: CoreRequest): void;
  /** A request or the remote node context has gone, and it may have been the last. */
  drained(device: CoreDevice): void;
  frame(device: CoreDevice, frame: Frame): void;
  nodeReady(device: CoreDevice): void;
  nodeSuspended(device: CoreDevice): void;
  /** The silicon has tried for too long to open a connection. */
  nexusLost(device: CoreDevice): void;
}

const stop = (device: CoreDevice): Status => device.machine.go("STOPPING");
const abandon = (device: CoreDevice): Status => device.machine.go("FAILED");
const requireReset = (device: CoreDevice): void => device.becomeNotReady("RESET_REQUIRED");
const endings = { STOPPING: "stop", FAILED: "controller reset" } as const;

function finishStopping(device: CoreDevice): void {
  if (device.requestCount === 0 && device.node.machine.state === "INITIAL") device.machine.go("FINAL");
}

export const deviceStates: StateSet<CoreDevice, DeviceState, DeviceEvents> = {
  name: "core device",
  initial: "STOPPED",
  states: {
    STOPPED: {
      to: { STARTING: "start", FINAL: "stop" },
      on: {
        start: (device) => device.machine.go("STARTING"),
        stop: (device) => device.machine.go("FINAL"),
        abandon: (device) => device.machine.go("FINAL"),
      },
    },
    STARTING: {
      to: { READY: "RNC is posted", ...endings },
      enter: (device) => device.node.resume(),
      on: {
        stop,
        abandon,
        nodeReady(device): void {
          device.machine.go("READY");
          device.listener.started();
          device.listener.ready();
        },
      },
    },
    // These handlers are all that an SSP device needs. The other protocols lay their sub-states over them.
    READY: {
      to: { RESETTING: "reset", ...endings },
      subs: [stpReadyStates, smpReadyStates],
      on: {
        stop,
        abandon,
        requireReset,
        nodeSuspended: requireReset,
        reset: (device) => (device.requestCount === 0 ? device.machine.go("RESETTING") : "INVALID_STATE"),
        startIo(device, request): Status {
          // A reset may end before its suspension does. The resume that is queued behind will make the device ready.
          if (device.node.destination === "SUSPENDED_RESUME") return "INVALID_STATE";
          const status = device.node.machine.on.startIo(device.node);
          return status === "SUCCESS" ? device.launch(request) : status;
        },
        startTask(device, request): Status {
          const passes = device.node.isReady || device.node.machine.state === "TX_SUSPENDED";
          return passes ? device.launch(request) : "INVALID_STATE";
        },
        terminate(device, tag, done): Status {
          device.abortPath.jobs.push({ tag, done });
          device.abortPath.machine.on.begin(device.abortPath);
          return "SUCCESS";
        },
        requestEnded(device, request): void {
          if (request.status === "RESET_REQUIRED") requireReset(device);
        },
        frame(device, frame): void {
          const request = device.controller.requests.withTag(frame.tag);
          if (request?.device === device) request.machine.on.frame(request, frame);
        },
        nodeReady(device): void {
          device.announcedReason = undefined;
          device.listener.ready();
        },
        nexusLost(device): void {
          if (device.node.isReady) device.node.suspend("NORMAL");
        },
      },
    },
    RESETTING: {
      to: { READY: "reset complete", ...endings },
      enter: (device) => device.node.suspend("LINK_HANG"),
      on: {
        stop,
        abandon,
        resetComplete(device): Status {
          device.announcedReason = undefined;
          device.node.resume();
          return device.machine.go("READY");
        },
      },
    },
    STOPPING: {
      to: { FINAL: "RNC is invalid and no request is left", FAILED: "controller reset" },
      enter(device): void {
        device.abortPath.machine.on.cancel(device.abortPath);
        if (device.requestCount > 0) device.node.suspend("LINK_HANG");
        device.node.destruct();
      },
      on: { stop: (): Status => "SUCCESS", abandon, drained: finishStopping },
    },
    FAILED: {
      to: { FINAL: "requests given back" },
      enter(device): void {
        device.abortPath.machine.on.cancel(device.abortPath);
        if (device.node.detectsLinkHang) device.node.commands.claimHangDetection(-1);
        for (const request of device.requests()) request.end("TERMINATED");
        device.machine.go("FINAL");
      },
    },
    FINAL: {
      enter(device): void {
        const { controller } = device;
        controller.forgetDevice(device);
        device.listener.stopped();
        controller.machine.on.progress(controller);
      },
    },
  },
};
