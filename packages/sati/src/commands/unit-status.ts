/** TEST UNIT READY and REQUEST SENSE. Hosts poll with these, so neither may wake the drive. */
import {
  AtaCommand,
  AtaPowerMode,
  AtaSanitize,
  AtaSanitizeError,
  AtaStatus,
  buildSense,
  cdbSenseFormat,
  fisCount,
  fisStatus,
  Sense,
  type SenseData,
  sanitizeErrorReason,
} from "@scil/sas-wire";
import { hasFailed } from "../ata-errors.js";
import type { Drive } from "../drive.js";
import { knownDrive, type Steps, type Task } from "../task.js";
import { sanitizeProgress, sendSanitize } from "./block/sanitize.js";
import { predictedFailure, selfTestProgress } from "./smart.js";

/** TEST UNIT READY. A drive in standby is ready, as it starts by itself. */
export function* testUnitReady(task: Task): Steps {
  const sanitizing = yield* sanitizeCondition(task, yield* knownDrive(task));
  if (sanitizing) return sanitizing;
  const mode = yield* powerMode(task);
  return typeof mode === "number" ? undefined : mode;
}

/** REQUEST SENSE. Errors went out with their commands, so what is left to tell is the state of the unit. */
export function* requestSense(task: Task): Steps {
  const sense = task.unit.isStopped ? Sense.INITIALIZING_COMMAND_REQUIRED : yield* condition(task);
  return buildSense(sense, cdbSenseFormat(task.cdb));
}

function* condition(task: Task): Steps<SenseData> {
  const { unit } = task;
  const drive = yield* knownDrive(task);
  const sanitizing = yield* sanitizeCondition(task, drive);
  if (sanitizing) return sanitizing;
  const mode = yield* powerMode(task);
  if (typeof mode !== "number") return mode;
  // Any SMART command may spin the drive up.
  if (mode === AtaPowerMode.STANDBY) {
    return unit.power === "standby" ? Sense.STANDBY_CONDITION_ACTIVATED_BY_COMMAND : Sense.LOW_POWER_CONDITION_ON;
  }
  if (unit.power === "standby" || (unit.power === "idle" && mode !== AtaPowerMode.IDLE)) unit.power = "active";
  if (drive.identity.flags.has("smartEnabled")) {
    const health = (yield* selfTestProgress(task)) ?? (yield* predictedFailure(task));
    if (health) return health;
  }
  if (mode !== AtaPowerMode.IDLE) return Sense.NO_SENSE;
  return unit.power === "idle" ? Sense.IDLE_CONDITION_ACTIVATED_BY_COMMAND : Sense.LOW_POWER_CONDITION_ON;
}

/** One of AtaPowerMode, or why the drive would not say. */
function* powerMode(task: Task): Steps<number | SenseData> {
  task.request.set(AtaCommand.CHECK_POWER_MODE);
  const registers = yield "may-fail";
  if (!registers) return AtaPowerMode.ACTIVE;
  if (!hasFailed(registers)) return fisCount(registers);
  return fisStatus(registers) & AtaStatus.DF ? Sense.INTERNAL_TARGET_FAILURE : Sense.DOES_NOT_RESPOND_TO_SELECTION;
}

/** The drive is asked, because a sanitize outlives resets and may have been begun by ATA PASS-THROUGH. */
function* sanitizeCondition(task: Task, drive: Drive): Steps<SenseData | undefined> {
  if (!drive.identity.flags.has("sanitize") || drive.isLocked) return undefined;
  const registers = yield* sendSanitize(task, { action: AtaSanitize.STATUS });
  if (!registers) return undefined;
  if (hasFailed(registers)) {
    return sanitizeErrorReason(registers) === AtaSanitizeError.UNSUCCESSFUL ? Sense.SANITIZE_COMMAND_FAILED : undefined;
  }
  return sanitizeProgress(registers);
}
