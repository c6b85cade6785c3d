import { StateMachine, type Status } from "@scil/sci-base";
import type { RemoteDevice } from "../remote-device/remote-device.js";
import type { Io } from "./io-request.js";
import { type TaskEvents, type TaskState, type TaskStep, taskStates } from "./task-states.js";

/** SAM's task management functions, a hard reset of the device's link, and TERMINATE, which tells the device nothing. */
export type TaskKind =
  | "ABORT_TASK"
  | "ABORT_TASK_SET"
  | "CLEAR_TASK_SET"
  | "LOGICAL_UNIT_RESET"
  | "I_T_NEXUS_RESET"
  | "QUERY_TASK"
  | "HARD_RESET"
  | "TERMINATE";

/** A task request from the OS-specific driver. The I/O that it affects ends first, as TERMINATED. */
export interface Task {
  readonly kind: TaskKind;
  /** The command that ABORT_TASK or QUERY_TASK is about. */
  readonly io?: Io | undefined;
  /** Called once, and never inside `startTask`. `present` is the answer to QUERY_TASK. */
  done(status: Status, present: boolean): void;
}

export class TaskRequest {
  readonly name: string;
  readonly machine: StateMachine<TaskRequest, TaskState, TaskEvents, TaskStep>;
  /** The SSP tag of the command that the task is about, if that was in the silicon. */
  managedTag: number | undefined = undefined;
  status: Status = "SUCCESS";
  present = false;

  constructor(
    readonly device: RemoteDevice,
    readonly task: Task,
  ) {
    this.name = device.name;
    this.machine = new StateMachine<TaskRequest, TaskState, TaskEvents, TaskStep>(
      taskStates,
      this,
      device.controller.platform.log,
    );
  }

  end(status: Status): void {
    this.machine.on.end(this, status);
  }
}
