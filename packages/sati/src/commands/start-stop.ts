import {
  AtaCommand,
  AtaError,
  fisError,
  invalidCdbField,
  PowerCondition,
  parseStartStop,
  Sense,
  type SenseData,
  SenseKey,
  type StartStop,
  writeIdleUnloadFis,
} from "@scil/sas-wire";
import { hasFailed } from "../ata-errors.js";
import type { Drive } from "../drive.js";
import { knownDrive, type Steps, type Task } from "../task.js";
import type { Power } from "../unit.js";

const SEQUENCE_FAILED: SenseData = { ...Sense.COMMAND_SEQUENCE_ERROR, key: SenseKey.ABORTED_COMMAND };
const EJECT_FAILED: SenseData = { key: SenseKey.ABORTED_COMMAND, asc: 0x53, ascq: 0x00 };
const UNLOAD_HEADS = 1;

/** START STOP UNIT. Status follows the drive's last command, even with IMMED. */
export function* startStopUnit(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const asked = parseStartStop(task.cdb);
  const { powerCondition, modifier } = asked;
  const isIdle = powerCondition === PowerCondition.IDLE || powerCondition === PowerCondition.FORCE_IDLE_0;
  if (modifier > (isIdle ? UNLOAD_HEADS : 0)) return invalidCdbField(3, 3);
  switch (powerCondition) {
    case PowerCondition.START_VALID:
      if (asked.loadOrEject) return yield* eject(task, drive, asked);
      return yield* enter(task, drive, asked, asked.start ? "active" : "stopped");
    case PowerCondition.ACTIVE:
      return yield* enter(task, drive, asked, "active");
    case PowerCondition.IDLE:
    case PowerCondition.FORCE_IDLE_0:
      return yield* enter(task, drive, asked, "idle");
    case PowerCondition.STANDBY:
    case PowerCondition.FORCE_STANDBY_0:
      return yield* enter(task, drive, asked, "standby");
    case PowerCondition.LU_CONTROL:
      // The drive's own timer never lost control.
      return undefined;
    default:
      return invalidCdbField(4, 7);
  }
}

function* enter(task: Task, drive: Drive, { noFlush, modifier }: StartStop, power: Power): Steps {
  const { request, unit } = task;
  // A stopped drive was flushed as it stopped, and would spin up to be flushed again.
  if (power !== "active" && !noFlush && !unit.isStopped && drive.flushCode !== undefined) {
    request.set(drive.flushCode);
    if (!(yield* succeeds())) return SEQUENCE_FAILED;
  }
  // ATA has no command to spin up, so the medium is touched. A locked drive would refuse that.
  if (power === "active" && !drive.isLocked) request.setSectors(drive.verify, 0, 1);
  else request.set(power === "active" || power === "idle" ? AtaCommand.IDLE_IMMEDIATE : AtaCommand.STANDBY_IMMEDIATE);
  if (modifier === UNLOAD_HEADS) writeIdleUnloadFis(request.fis);
  const registers = yield "may-fail";
  // A drive that finds its first sector unreadable has started all the same.
  const hasStarted = registers && request.accessesMedium && fisError(registers) & AtaError.UNC;
  if (registers && hasFailed(registers) && !hasStarted) return SEQUENCE_FAILED;
  unit.power = power;
  return undefined;
}

function* eject(task: Task, drive: Drive, { start }: StartStop): Steps {
  if (start || !drive.identity.flags.has("removable")) return invalidCdbField(4, 1);
  task.request.set(AtaCommand.MEDIA_EJECT);
  return (yield* succeeds()) ? undefined : EJECT_FAILED;
}

function* succeeds(): Steps<boolean> {
  const registers = yield "may-fail";
  return !registers || !hasFailed(registers);
}
