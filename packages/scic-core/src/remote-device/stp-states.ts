import { AtaStatus, FisType, fisStatus, fisType } from "@scil/sas-wire";
import type { Status, SubStateSet } from "@scil/sci-base";
import { Completion } from "@scil/scu-hw-model/abi";
import type { CoreRequest } from "../request/request.js";
import type { CoreDevice } from "./remote-device.js";
import type { DeviceEvents, DeviceState } from "./states.js";

export type StpReadyState = "IDLE" | "CMD" | "NCQ" | "NCQ_ERROR" | "AWAIT_RESET";

const refuse = (): Status => "INVALID_STATE";
const ignore = (): void => {};
const requireReset = (device: CoreDevice): Status => device.machine.go("AWAIT_RESET");

function startAlone(device: CoreDevice, request: CoreRequest): Status {
  if (device.requestCount > 0 || !device.mayLaunch) return "INVALID_STATE";
  const status = device.launch(request);
  if (status !== "SUCCESS") return status;
  if (request.kind === "ncq") return device.machine.go("NCQ");
  device.workingRequest = request;
  return device.machine.go("CMD");
}

const resumeIfSuspended = (device: CoreDevice): void => device.resumeIfSuspended();

/** Handlers of a device that admits nothing but a task, once its commands have been terminated. */
const awaitingTask = {
  startTask: startAlone,
  requestEnded: ignore,
  frame: ignore,
  nodeReady: ignore,
  nodeSuspended: ignore,
};

/** A SATA device runs queued commands or one other command, never both. */
export const stpReadyStates: SubStateSet<CoreDevice, StpReadyState, DeviceState, DeviceEvents> = {
  name: "core STP device READY",
  when: (device) => device.description.protocol === "stp",
  initial: "IDLE",
  states: {
    IDLE: {
      to: { CMD: "non-queued command", NCQ: "queued command", AWAIT_RESET: "reset required" },
      enter: resumeIfSuspended,
      on: { startIo: startAlone, startTask: startAlone, requireReset, nodeSuspended: resumeIfSuspended, frame: ignore },
    },
    CMD: {
      to: { IDLE: "the device answered", AWAIT_RESET: "the command was lost or terminated" },
      enter(device): void {
        device.announcedReason = undefined;
      },
      exit(device): void {
        device.workingRequest = undefined;
      },
      on: {
        startIo: refuse,
        startTask: refuse,
        requireReset,
        nexusLost: requireReset,
        // An error in a DMA command suspends the RNC while the request waits for the device's registers.
        nodeSuspended: ignore,
        frame: (device, frame) => device.workingRequest?.machine.on.frame(device.workingRequest, frame),
        requestEnded(device, { status }): void {
          device.machine.go(status === "SUCCESS" || status === "RESPONSE_VALID" ? "IDLE" : "AWAIT_RESET");
        },
      },
    },
    NCQ: {
      to: {
        IDLE: "the last command ended",
        NCQ_ERROR: "the device reports an error",
        AWAIT_RESET: "a command was lost",
      },
      on: {
        startIo: (device, request) =>
          request.kind === "ncq" && device.mayLaunch ? device.launch(request) : "INVALID_STATE",
        startTask: refuse,
        requireReset,
        nexusLost: requireReset,
        nodeSuspended: (device) => device.machine.go("NCQ_ERROR"),
        frame(device, { bytes }): void {
          const carriesStatus = fisType(bytes) === FisType.SET_DEVICE_BITS || fisType(bytes) === FisType.REGISTER_D2H;
          if (carriesStatus && fisStatus(bytes) & AtaStatus.ERR) device.machine.go("NCQ_ERROR");
        },
        requestEnded(device, { status, completionCode }): void {
          if (status !== "SUCCESS") {
            const reported =
              completionCode === Completion.SET_DEVICE_BITS_ERROR || completionCode === Completion.REGISTER_FIS_ERROR;
            device.machine.go(reported ? "NCQ_ERROR" : "AWAIT_RESET");
          } else if (device.requestCount === 0) {
            device.machine.go("IDLE");
          }
        },
      },
    },
    NCQ_ERROR: {
      to: { CMD: "task", AWAIT_RESET: "reset required" },
      enter: (device) => device.becomeNotReady("NCQ_ERROR"),
      on: { ...awaitingTask, startIo: refuse, requireReset },
    },
    AWAIT_RESET: {
      to: { CMD: "task" },
      enter: (device) => device.becomeNotReady("RESET_REQUIRED"),
      on: { ...awaitingTask, startIo: (): Status => "RESET_REQUIRED", requireReset: ignore },
    },
  },
};
