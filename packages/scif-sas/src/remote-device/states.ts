import type { RemoteDeviceState, StateSet, Status } from "@scil/sci-base";
import type { NotReadyReason } from "@scil/scic-core";
import type { Io } from "../request/io-request.js";
import type { TaskRequest } from "../request/task-request.js";
import { readyStates } from "./ready-states.js";
import type { RemoteDevice } from "./remote-device.js";
import { startingStates } from "./starting-states.js";

export type DeviceState = Exclude<RemoteDeviceState, "RESETTING">;

export interface DeviceEvents {
  start(device: RemoteDevice): Status;
  stop(device: RemoteDevice): Status;
  startIo(device: RemoteDevice, io: Io): Status;
  startTask(device: RemoteDevice, task: TaskRequest): Status;
  /** A task request, or the recovery from an NCQ error, is over. */
  recoveryEnded(device: RemoteDevice): void;
  coreStarted(device: RemoteDevice): void;
  coreReady(device: RemoteDevice): void;
  coreNotReady(device: RemoteDevice, reason: NotReadyReason): void;
  coreStopped(device: RemoteDevice): void;
}

const start = (device: RemoteDevice): Status => device.machine.go("STARTING");
const stop = (device: RemoteDevice): Status => device.machine.go("STOPPING");
const coreStopped = (device: RemoteDevice): Status => device.machine.go("STOPPED");
const finish = (device: RemoteDevice): Status => (device.removed ? device.machine.go("FINAL") : "SUCCESS");
const stops = { STOPPING: "stop", STOPPED: "controller reset" } as const;

export const deviceStates: StateSet<RemoteDevice, DeviceState, DeviceEvents> = {
  name: "remote device",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { STARTING: "start" }, on: { start } },
    STARTING: {
      to: { FAILED: "no remote node context", ...stops },
      enter(device): void {
        if (!device.createCoreDevice()) {
          device.machine.go("FAILED");
          return;
        }
        device.domain.changing.add(device);
        device.core?.start();
      },
      on: { stop, coreStopped },
      subs: [startingStates],
    },
    READY: {
      to: stops,
      on: { stop, coreStopped },
      subs: [readyStates],
    },
    STOPPING: {
      to: { STOPPED: "the core device has stopped" },
      enter(device): void {
        device.domain.changing.add(device);
        device.linkReset?.cancel();
        device.core?.stop();
      },
      on: { coreStopped },
    },
    STOPPED: {
      to: { STARTING: "start", FINAL: "removed" },
      enter(device): void {
        const { controller, domain } = device;
        device.core = undefined;
        device.linkReset?.cancel();
        device.linkReset = undefined;
        device.task?.end("TERMINATED");
        controller.internal.purge(device);
        device.sati?.terminateWaiting();
        device.sati?.translator.deviceWasReset();
        finish(device);
        controller.user.deviceStopped(device);
        domain.deviceSettled(device);
      },
      on: { start, stop: finish },
    },
    FAILED: {
      to: { STARTING: "start", FINAL: "removed" },
      on: { start, stop: finish },
    },
    FINAL: {},
  },
};
