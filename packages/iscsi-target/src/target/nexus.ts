import {
  buildSense,
  CommandTable,
  cdbOpcode,
  cdbSenseFormat,
  isReservationCommand,
  type LogicalUnit,
  mergeSupportedOperations,
  Opcode,
  RESERVATION_FORMATS,
  reservationListBytes,
  type ScsiOutcome,
  type ScsiTask,
  Sense,
  type SenseData,
  type TaskSetFunction,
  widenSupportedOperations,
} from "@scil/sas-wire";
import type { Route } from "./forwarder.js";
import type { Initiator, Initiators } from "./initiators.js";
import { noUnit } from "./no-unit.js";
import { answered, isGood } from "./outcomes.js";

const RESERVATION_COMMANDS = new CommandTable(RESERVATION_FORMATS.map((format) => ({ format })));

/** One session's way to LUN 0. It answers what depends on who asks, and forwards the rest. */
export class TargetNexus implements Route {
  /** The command that is inside the unit on behalf of a task, where that is not the task itself. */
  private readonly standIns = new Map<ScsiTask, ScsiTask>();
  private isDetached = false;

  constructor(
    readonly unit: LogicalUnit,
    private readonly initiators: Initiators,
    private readonly initiator: Initiator,
  ) {}

  /** Takes any command for LUN 0. */
  submit(task: ScsiTask): void {
    const { cdb } = task;
    const opcode = cdbOpcode(cdb);
    const passesAttention = opcode === Opcode.INQUIRY || opcode === Opcode.REPORT_LUNS;
    const attention = passesAttention ? undefined : this.initiator.takeAttention();
    if (attention) this.reportAttention(task, attention);
    else if (this.initiators.reservations.conflicts(this.initiator, cdb)) endSoon(task, answered(task, "conflict"));
    else if (isReservationCommand(cdb)) this.executeReservation(task);
    else if (opcode === Opcode.REPORT_LUNS) noUnit.submit(task);
    else if (opcode === Opcode.MAINTENANCE_IN) this.reportOperations(task);
    else this.initiator.forwarder.submit(task, this);
  }

  /** Asks for a submitted task back. It still ends through `done`. */
  abort(task: ScsiTask): void {
    this.initiator.forwarder.abort(this.standIns.get(task) ?? task);
  }

  /** Asks for every submitted task back. */
  abortAll(): void {
    void this.initiator.forwarder.abortAll();
  }

  /** `done` is never called inside this call. */
  manage(taskFunction: TaskSetFunction, done: (succeeded: boolean) => void): void {
    const { initiators, initiator } = this;
    switch (taskFunction) {
      // The disk has one nexus for us all, so in company these two go down as an abort of each command.
      case "ABORT_TASK_SET":
      case "I_T_NEXUS_RESET":
        if (taskFunction === "I_T_NEXUS_RESET") initiators.loseNexus(initiator);
        if (initiators.others(initiator).length === 0) this.manageUnit(taskFunction, done);
        else void initiator.forwarder.abortAll().then(() => done(true));
        break;
      case "CLEAR_TASK_SET":
        for (const other of initiators.others(initiator)) {
          if (!other.forwarder.isIdle) other.raise(Sense.COMMANDS_CLEARED);
        }
        this.manageUnit(taskFunction, done);
        break;
      case "LOGICAL_UNIT_RESET":
        this.reset(taskFunction, Sense.BUS_DEVICE_RESET_FUNCTION_OCCURRED, done);
        break;
      case "HARD_RESET":
        this.reset(taskFunction, Sense.BUS_RESET_OCCURRED, done);
    }
  }

  /** TARGET WARM RESET or TARGET COLD RESET. Closing the connections after a cold one is the caller's work. */
  resetTarget(cold: boolean, done: (succeeded: boolean) => void): void {
    this.manage(cold ? "HARD_RESET" : "LOGICAL_UNIT_RESET", done);
  }

  /** The session has ended: an I_T nexus loss. */
  detach(): void {
    if (!this.isDetached) this.initiators.leave(this.initiator);
    this.isDetached = true;
  }

  ended(task: ScsiTask, outcome: ScsiOutcome): void {
    const opcode = cdbOpcode(task.cdb);
    const selectsMode = opcode === Opcode.MODE_SELECT_6 || opcode === Opcode.MODE_SELECT_10;
    if (selectsMode && task.data.length > 0 && isGood(outcome)) {
      for (const other of this.initiators.others(this.initiator)) other.raise(Sense.MODE_PARAMETERS_CHANGED);
    }
    task.done(outcome);
  }

  private reset(taskFunction: TaskSetFunction, attention: SenseData, done: (succeeded: boolean) => void): void {
    this.manageUnit(taskFunction, (succeeded) => {
      if (succeeded) this.initiators.reset(attention);
      done(succeeded);
    });
  }

  private manageUnit(taskFunction: TaskSetFunction, done: (succeeded: boolean) => void): void {
    if (this.unit.manage) {
      this.unit.manage(taskFunction, done);
      return;
    }
    const everyone = [this.initiator, ...this.initiators.others(this.initiator)];
    void Promise.all(everyone.map(({ forwarder }) => forwarder.abortAll())).then(() => done(true));
  }

  private reportAttention(task: ScsiTask, attention: SenseData): void {
    const format = cdbSenseFormat(task.cdb);
    const asksForSense = cdbOpcode(task.cdb) === Opcode.REQUEST_SENSE;
    endSoon(task, answered(task, asksForSense ? buildSense(attention, format) : attention));
  }

  private executeReservation(task: ScsiTask): void {
    const { cdb, direction, data } = task;
    const { reservations, aborting } = this.initiators;
    const parameters = data.subarray(0, direction === "out" ? reservationListBytes(cdb) : 0);
    const reply = RESERVATION_COMMANDS.find(cdb)
      ? reservations.execute(this.initiator, cdb, parameters)
      : RESERVATION_COMMANDS.refusal(cdb);
    const outcome = answered(task, reply);
    const transferredBytes = outcome.transferredBytes + parameters.length;
    // Fencing relies on this wait: once PREEMPT AND ABORT has ended, no write of its victim may still land.
    void Promise.all(aborting.splice(0)).then(() => task.done({ ...outcome, transferredBytes }));
  }

  private reportOperations(task: ScsiTask): void {
    const query = widenSupportedOperations(task.cdb, RESERVATION_FORMATS);
    if (!query) {
      this.initiator.forwarder.submit(task, this);
      return;
    }
    const data = new Uint8Array(query.lengthBytes);
    const done = (outcome: ScsiOutcome): void => {
      this.standIns.delete(task);
      const list = data.subarray(0, outcome.transferredBytes);
      if (isGood(outcome)) task.done(answered(task, mergeSupportedOperations(task.cdb, RESERVATION_FORMATS, list)));
      else task.done({ ...outcome, transferredBytes: 0 });
    };
    const standIn: ScsiTask = { cdb: query.cdb, direction: "in", data, done };
    this.initiator.forwarder.submit(standIn, this);
    this.standIns.set(task, standIn);
  }
}

function endSoon(task: ScsiTask, outcome: ScsiOutcome): void {
  queueMicrotask(() => task.done(outcome));
}
