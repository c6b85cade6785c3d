/** Which way data moves, as the host sees it. */
export type DataDirection = "none" | "in" | "out";

/**
 * What became of a task. Only "completed" has a SCSI status. "aborted": on request, or by a task management function.
 * "timeout": no answer in time. "transport-error": the link kept failing. "gone": the device is absent or offline.
 */
export type Delivery = "completed" | "aborted" | "timeout" | "transport-error" | "gone";

/** The end of a task. The object is lent for the call that carries it; `sense` may be kept. */
export interface ScsiOutcome {
  readonly delivery: Delivery;
  readonly status: number;
  /** Empty unless the device sent sense data. */
  readonly sense: Uint8Array;
  readonly transferredBytes: number;
}

/** One command, whatever carries it. Its arrays belong to the logical unit until `done`, and never after. */
export interface ScsiTask {
  readonly cdb: Uint8Array;
  readonly direction: DataDirection;
  /** The whole data-in or data-out buffer, used in place. Empty when there is no data. */
  readonly data: Uint8Array;
  /** How long one attempt may take; undefined for the logical unit's own limit. */
  readonly timeoutMs?: number | undefined;
  /** Asks for the device's first answer, with no retry of BUSY or a unit attention, as pass-through tools expect. */
  readonly passThrough?: boolean | undefined;
  /** Called exactly once, and never from inside `submit`. */
  done(outcome: ScsiOutcome): void;
}

/** The task management functions that end every task of a logical unit, and a reset of its link. */
export type TaskSetFunction =
  "ABORT_TASK_SET" | "CLEAR_TASK_SET" | "LOGICAL_UNIT_RESET" | "I_T_NEXUS_RESET" | "HARD_RESET";

/** Anything that executes SCSI commands. */
export interface LogicalUnit {
  submit(task: ScsiTask): void;
  /** Asks for a submitted task back. It ends soon as "aborted", unless it completes first. */
  abort?(task: ScsiTask): void;
  /** The tasks submitted so far end before `done` is called, which never happens inside this call. */
  manage?(taskFunction: TaskSetFunction, done: (succeeded: boolean) => void): void;
}
