import { buildSense, cutToAllocation, type DataDirection, ScsiStatus, Sense } from "@scil/sas-wire";
import { hasFailed, senseForFailure } from "./ata-errors.js";
import { type AtaRequest, NO_BYTES, ReusedAtaRequest } from "./ata-request.js";
import { commandTable } from "./command-table.js";
import { directionFits, dispatch } from "./dispatch.js";
import type { Outcome, SatCommand, Steps, Task } from "./task.js";
import type { Translator } from "./translator.js";
import { Unit } from "./unit.js";

const NO_UNIT = new Unit({});

/**
 * One SCSI command on its way through an ATA device. `start` and `resume` return true when `command` must be sent, and
 * false when the translation is finished. It may be started again at any time, finished or not.
 */
export class Translation {
  /** The ATA command to send. */
  readonly command: AtaRequest;

  private senseBytes: Uint8Array = NO_BYTES;
  private readonly task: Task;
  private waiting: "no" | "must-succeed" | "may-fail" = "no";
  /** Undefined on a shortcut. */
  private steps: Steps | undefined = undefined;

  constructor() {
    this.task = {
      unit: NO_UNIT,
      cdb: NO_BYTES,
      direction: "none",
      data: NO_BYTES,
      transferredBytes: 0,
      movedBytes: 0,
      request: new ReusedAtaRequest(),
    };
    this.command = this.task.request;
  }

  /** Once finished: GOOD or CHECK CONDITION. */
  get status(): number {
    return this.senseBytes === NO_BYTES ? ScsiStatus.GOOD : ScsiStatus.CHECK_CONDITION;
  }

  /** Once finished: the sense data, which the caller may keep. Empty with GOOD status. */
  get sense(): Uint8Array {
    return this.senseBytes;
  }

  /** Once finished: how many bytes, from the start of the buffer, were moved. */
  get transferredBytes(): number {
    return this.task.transferredBytes;
  }

  /** Begins a command. `cdb` and `data` are used in place until it is finished. No bytes make it throw. */
  start(translator: Translator, cdb: Uint8Array, direction: DataDirection, data: Uint8Array): boolean {
    const { task } = this;
    task.unit = translator.unit;
    task.cdb = cdb;
    task.direction = direction;
    task.data = direction === "none" ? NO_BYTES : data;
    task.transferredBytes = 0;
    this.steps = undefined;

    const entry = commandTable.find(cdb);
    if (entry && takesShortcut(task, entry)) {
      this.waiting = "must-succeed";
      return true;
    }
    this.steps = dispatch(task, entry);
    return this.advance(this.steps, undefined);
  }

  /**
   * Goes on after `command` has ended. `result` is the Register D2H FIS, or undefined for a clean end without one.
   * `movedBytes` is how much of the command's data crossed, where the transport knows.
   */
  resume(result: Uint8Array | undefined, movedBytes: number = this.command.data.length): boolean {
    const { task, waiting } = this;
    if (waiting === "no") throw new Error("resume() needs a translation that is waiting for an ATA command");
    if (result && waiting === "must-succeed" && hasFailed(result)) return this.finish(senseForFailure(task, result));
    task.movedBytes = Math.min(movedBytes, this.command.data.length);
    if (waiting === "must-succeed" && movedBytes < this.command.data.length) return this.finish(Sense.DATA_PHASE_ERROR);
    if (this.steps) return this.advance(this.steps, result);
    task.transferredBytes = task.data.length;
    return this.finish(undefined);
  }

  private advance(steps: Steps, result: Uint8Array | undefined): boolean {
    const step = steps.next(result);
    if (step.done) return this.finish(step.value);
    this.waiting = step.value;
    return true;
  }

  private finish(outcome: Outcome): false {
    const { task } = this;
    this.senseBytes = NO_BYTES;
    if (outcome instanceof Uint8Array) {
      const reply = cutToAllocation(task.cdb, outcome).subarray(0, task.data.length);
      task.data.set(reply);
      task.transferredBytes = reply.length;
    } else if (outcome) {
      this.senseBytes = buildSense(outcome, task.unit.senseFormat(outcome));
    }
    // An idle translation in a pool must not keep its last caller's memory alive.
    task.cdb = NO_BYTES;
    task.data = NO_BYTES;
    task.request.data = NO_BYTES;
    this.steps = undefined;
    this.waiting = "no";
    return false;
  }
}

function takesShortcut(task: Task, entry: SatCommand): boolean {
  if (task.unit.isStopped || entry.offered || !("shortcut" in entry) || !directionFits(task, entry)) return false;
  return entry.shortcut?.(task) === true;
}
