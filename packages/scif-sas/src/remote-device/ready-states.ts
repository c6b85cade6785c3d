import type { Status, SubStateSet } from "@scil/sci-base";
import type { NotReadyReason } from "@scil/scic-core";
import type { TaskRequest } from "../request/task-request.js";
import { recoverFromNcqError } from "./ncq-recovery.js";
import type { RemoteDevice } from "./remote-device.js";
import type { DeviceEvents, DeviceState } from "./states.js";

export type ReadyState = "OPERATIONAL" | "SUSPENDED" | "TASK_MGMT" | "NCQ_ERROR";

function startTask(device: RemoteDevice, task: TaskRequest): Status {
  device.task = task;
  return device.machine.go("TASK_MGMT");
}

function followCore(device: RemoteDevice, reason: NotReadyReason | undefined): void {
  if (reason === undefined) device.machine.go("OPERATIONAL");
  else device.machine.go(reason === "NCQ_ERROR" ? "NCQ_ERROR" : "SUSPENDED");
}

function offerWaitingCommands(device: RemoteDevice): void {
  device.sati?.issueWaiting();
  device.controller.user.deviceReady(device);
}

export const readyStates: SubStateSet<RemoteDevice, ReadyState, DeviceState, DeviceEvents> = {
  name: "remote device READY",
  initial: "OPERATIONAL",
  states: {
    OPERATIONAL: {
      to: { SUSPENDED: "the core needs a reset", NCQ_ERROR: "NCQ error", TASK_MGMT: "task" },
      enter(device): void {
        if (device.machine.previous !== "STARTING") offerWaitingCommands(device);
      },
      on: {
        startTask,
        coreReady: offerWaitingCommands,
        coreNotReady: followCore,
        startIo(device, io): Status {
          const request = device.controller.ioPool.take();
          return request ? request.start(device, io) : "INSUFFICIENT_RESOURCES";
        },
      },
    },
    SUSPENDED: {
      to: { OPERATIONAL: "the core is ready", TASK_MGMT: "task" },
      enter: (device) => device.controller.user.deviceNeedsReset(device),
      on: {
        startTask,
        startIo: (): Status => "RESET_REQUIRED",
        coreReady: (device) => device.machine.go("OPERATIONAL"),
      },
    },
    TASK_MGMT: {
      to: {
        OPERATIONAL: "task ended",
        SUSPENDED: "task ended, the core needs a reset",
        NCQ_ERROR: "task ended, NCQ error",
      },
      enter: (device) => device.task?.machine.on.start(device.task),
      on: { recoveryEnded: (device) => followCore(device, device.core?.notReadyReason) },
    },
    NCQ_ERROR: {
      to: {
        OPERATIONAL: "the guilty command is known",
        SUSPENDED: "the log is of no use",
        TASK_MGMT: "a task was waiting",
      },
      enter: recoverFromNcqError,
      on: {
        startTask(device, task): Status {
          device.task = task;
          return "SUCCESS";
        },
        recoveryEnded(device): void {
          if (device.task) device.machine.go("TASK_MGMT");
          else device.machine.go(device.core?.notReadyReason ? "SUSPENDED" : "OPERATIONAL");
        },
      },
    },
  },
};
