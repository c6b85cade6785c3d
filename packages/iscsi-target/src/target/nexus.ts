import type { ScsiTask, TaskSetFunction } from "@scil/sas-wire";
import type { Target } from "./target.js";

/** The two names that make an iSCSI initiator port. */
export interface InitiatorPort {
  readonly initiatorName: string;
  /** Six bytes, or their twelve hexadecimal digits. */
  readonly isid: Uint8Array | string;
}

/** One session's way to LUN 0. */
export class TargetNexus {
  constructor(private readonly target: Target) {}

  /** Takes any command for LUN 0. */
  submit(task: ScsiTask): void {
    this.target.unitFor(true, task.cdb).submit(task);
  }

  /** Asks for a submitted task back. It still ends through `done`. */
  abort(task: ScsiTask): void {
    this.target.unit.abort?.(task);
  }

  /** `done` is never called inside this call. */
  manage(taskFunction: TaskSetFunction, done: (succeeded: boolean) => void): void {
    const { unit } = this.target;
    if (unit.manage) unit.manage(taskFunction, done);
    else queueMicrotask(() => done(true));
  }

  /** TARGET WARM RESET or TARGET COLD RESET. Closing the connections after a cold one is the caller's work. */
  resetTarget(cold: boolean, done: (succeeded: boolean) => void): void {
    this.manage(cold ? "HARD_RESET" : "LOGICAL_UNIT_RESET", done);
  }

  /** The session has ended: an I_T nexus loss. */
  detach(): void {}
}
