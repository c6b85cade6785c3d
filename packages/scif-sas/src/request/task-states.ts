import { buildSspTask, parseSspResponse, TaskFunction, TaskResponse } from "@scil/sas-wire";
import { translateTaskFunction } from "@scil/sati";
import type { RequestState, StateSet, Status, SubStateSet } from "@scil/sci-base";
import { resetLink } from "../remote-device/link-reset.js";
import type { InternalResult } from "./internal-request.js";
import type { IoRequest } from "./io-request.js";
import type { TaskRequest } from "./task-request.js";

export type TaskState = Extract<RequestState, "CONSTRUCTED" | "STARTED" | "COMPLETED">;
export type TaskStep = "TERMINATING" | "AWAIT_RESPONSE" | "AWAIT_SIGNATURE" | "AWAIT_LINK";

export interface TaskEvents {
  start(request: TaskRequest): Status;
  terminated(request: TaskRequest): void;
  answered(request: TaskRequest, result: InternalResult): void;
  end(request: TaskRequest, status: Status): void;
}

const TASK_TIMEOUT_MS = 2_000;
const SOFT_RESET_TIMEOUT_MS = 10_000;

function end(request: TaskRequest, status: Status): void {
  request.status = status;
  request.machine.go("COMPLETED");
}

function subject({ device, task }: TaskRequest): IoRequest | undefined {
  return task.io && device.ioRequests().find((request) => request.io === task.io);
}

function terminate(request: TaskRequest): void {
  const { device, task } = request;
  const terminated = (): void => request.machine.on.terminated(request);
  const single = task.kind === "ABORT_TASK" || task.kind === "QUERY_TASK";
  const io = subject(request);
  request.managedTag = io?.core?.tag;
  if (task.kind === "QUERY_TASK" || (single && !io)) {
    request.present = io !== undefined;
    // With nothing to take back, a SATA device and an unknown tag need no word from the device.
    if (io && !device.sati) terminated();
    else end(request, "SUCCESS");
    return;
  }
  device.core?.terminate(single ? io?.core : undefined, terminated);
}

function tellDevice(request: TaskRequest): void {
  const { device, task } = request;
  device.sati?.terminateWaiting();
  if (task.kind === "TERMINATE") end(request, "SUCCESS");
  else if (task.kind === "HARD_RESET") request.machine.go("AWAIT_LINK");
  else if (!device.sati) request.machine.go("AWAIT_RESPONSE");
  else
    request.machine.go(
      translateTaskFunction(TaskFunction[task.kind]) === "soft-reset" ? "AWAIT_SIGNATURE" : "AWAIT_LINK",
    );
}

const taskSteps: SubStateSet<TaskRequest, TaskStep, TaskState, TaskEvents> = {
  name: "task request STARTED",
  initial: "TERMINATING",
  states: {
    TERMINATING: {
      to: { AWAIT_RESPONSE: "SSP function", AWAIT_SIGNATURE: "SATA soft reset", AWAIT_LINK: "hard reset" },
      enter: terminate,
      on: { terminated: tellDevice },
    },
    AWAIT_RESPONSE: {
      enter(request): void {
        const { device, task, managedTag = 0 } = request;
        if (task.kind === "HARD_RESET" || task.kind === "TERMINATE") return;
        const unit = buildSspTask(TaskFunction[task.kind], managedTag);
        device.controller.internal.send({
          device,
          timeoutMs: TASK_TIMEOUT_MS,
          construct: (core) => core.constructSspTask(unit),
          done: (result) => request.machine.on.answered(request, result),
        });
      },
      on: {
        answered(request, { status, response }): void {
          const code = response && parseSspResponse(response).responseCode;
          request.present = code === TaskResponse.SUCCEEDED;
          if (status !== "RESPONSE_VALID") end(request, status);
          else if (code === TaskResponse.NOT_SUPPORTED) end(request, "UNSUPPORTED");
          else end(request, request.present || code === TaskResponse.COMPLETE ? "SUCCESS" : "FAILURE");
        },
      },
    },
    AWAIT_SIGNATURE: {
      enter(request): void {
        const { device } = request;
        device.sati?.translator.deviceWasReset();
        device.controller.internal.send({
          device,
          timeoutMs: SOFT_RESET_TIMEOUT_MS,
          construct: (core) => core.constructSoftReset(),
          done: (result) => request.machine.on.answered(request, result),
        });
      },
      on: { answered: (request, { status }) => end(request, status === "RESPONSE_VALID" ? "SUCCESS" : status) },
    },
    AWAIT_LINK: {
      enter: (request) => resetLink(request.device, (status) => request.end(status)),
    },
  },
};

export const taskStates: StateSet<TaskRequest, TaskState, TaskEvents> = {
  name: "task request",
  initial: "CONSTRUCTED",
  states: {
    CONSTRUCTED: {
      to: { STARTED: "start", COMPLETED: "the device stopped" },
      on: { end, start: (request) => request.machine.go("STARTED") },
    },
    STARTED: { to: { COMPLETED: "answered, timed out, or the device stopped" }, on: { end }, subs: [taskSteps] },
    COMPLETED: {
      enter(request): void {
        const { device, task } = request;
        device.controller.platform.clock.defer(() => task.done(request.status, request.present));
        device.task = undefined;
        device.machine.on.recoveryEnded(device);
      },
    },
  },
};
