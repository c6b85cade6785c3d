import {
  AtaCommand,
  AtaPowerMode,
  AtaStatus,
  buildSense,
  cdbWantsDescriptorSense,
  fisCount,
  fisStatus,
  Sense,
} from "@scil/sas-wire";
import { hasFailed } from "../ata-errors.js";
import type { Steps, Task } from "../task.js";

/** TEST UNIT READY. CHECK POWER MODE shows that the drive answers, and does not wake it. */
export function* testUnitReady(task: Task): Steps {
  task.request.set(AtaCommand.CHECK_POWER_MODE);
  const registers = yield "may-fail";
  if (!registers || !hasFailed(registers)) return undefined;
  return fisStatus(registers) & AtaStatus.DF ? Sense.INTERNAL_TARGET_FAILURE : Sense.DOES_NOT_RESPOND_TO_SELECTION;
}

/** REQUEST SENSE. Errors went out with their commands, so only the power condition is left to tell. */
export function* requestSense(task: Task): Steps {
  task.request.set(AtaCommand.CHECK_POWER_MODE);
  const registers = yield "may-fail";
  const inStandby = registers && !hasFailed(registers) && fisCount(registers) === AtaPowerMode.STANDBY;
  const sense = inStandby ? Sense.LOW_POWER_CONDITION_ON : Sense.NO_SENSE;
  return buildSense(sense, cdbWantsDescriptorSense(task.cdb) ? "descriptor" : "fixed");
}
