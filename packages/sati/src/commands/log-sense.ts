import {
  AtaCommand,
  answerLogSense,
  exceptionParameters,
  LogPage,
  logSensePage,
  Sense,
  SmartFeature,
  SmartKey,
  smartKey,
  writeSmartFis,
} from "@scil/sas-wire";
import { knownDrive, type Steps, type Task } from "../task.js";

/** LOG SENSE. */
export function* logSense(task: Task): Steps {
  const { flags } = (yield* knownDrive(task)).identity;
  const pages = flags.has("smart") ? [LogPage.INFORMATIONAL_EXCEPTIONS] : [];
  if (!pages.some((page) => page === logSensePage(task.cdb))) return answerLogSense(task.cdb, pages, undefined);
  if (!flags.has("smartEnabled")) return Sense.ATA_DEVICE_FEATURE_NOT_ENABLED;
  task.request.set(AtaCommand.SMART);
  writeSmartFis(task.request.fis, SmartFeature.RETURN_STATUS);
  const registers = yield "must-succeed";
  const failing = registers && smartKey(registers) === SmartKey.THRESHOLD_EXCEEDED;
  return answerLogSense(task.cdb, pages, exceptionParameters(failing ? Sense.HARDWARE_IMPENDING_FAILURE : undefined));
}
