import {
  AtaCommand,
  invalidCdbField,
  parseSendDiagnostic,
  SelfTestCode,
  Sense,
  SmartFeature,
  SmartRoutine,
  writeSmartFis,
} from "@scil/sas-wire";
import { hasFailed } from "../ata-errors.js";
import type { Drive } from "../drive.js";
import { knownDrive, type Steps, type Task } from "../task.js";
import { selfTestProgress } from "./smart.js";

/** The SMART routine for each SELF-TEST CODE. */
export const SELF_TEST_ROUTINES: ReadonlyMap<number, number> = new Map([
  [SelfTestCode.BACKGROUND_SHORT, SmartRoutine.SHORT],
  [SelfTestCode.BACKGROUND_EXTENDED, SmartRoutine.EXTENDED],
  [SelfTestCode.ABORT_BACKGROUND, SmartRoutine.ABORT],
  [SelfTestCode.FOREGROUND_SHORT, SmartRoutine.SHORT_CAPTIVE],
  [SelfTestCode.FOREGROUND_EXTENDED, SmartRoutine.EXTENDED_CAPTIVE],
]);

/** SEND DIAGNOSTIC. ATA has self-tests, but no diagnostic pages. */
export function* sendDiagnostic(task: Task): Steps {
  const { selfTestCode, defaultSelfTest, listBytes } = parseSendDiagnostic(task.cdb);
  if (listBytes > 0) return invalidCdbField(3);
  if (defaultSelfTest && selfTestCode !== SelfTestCode.NONE) return invalidCdbField(1, 7);
  if (!defaultSelfTest && selfTestCode === SelfTestCode.NONE) return undefined;

  const drive = yield* knownDrive(task);
  const { flags } = drive.identity;
  if (defaultSelfTest) {
    const canTestItself = flags.has("smartSelfTest") && flags.has("smartEnabled");
    return yield* canTestItself ? runRoutine(task, SmartRoutine.SHORT_CAPTIVE) : verifySamples(task, drive);
  }
  const routine = SELF_TEST_ROUTINES.get(selfTestCode);
  if (routine === undefined || !flags.has("smartSelfTest")) return invalidCdbField(1, 7);
  if (!flags.has("smartEnabled")) return Sense.ATA_DEVICE_FEATURE_NOT_ENABLED;
  // SPC refuses an abort with nothing to abort; ATA does not.
  if (routine === SmartRoutine.ABORT && !(yield* selfTestProgress(task))) return invalidCdbField(1, 7);
  return yield* runRoutine(task, routine);
}

function* runRoutine({ request }: Task, routine: number): Steps {
  request.set(AtaCommand.SMART);
  writeSmartFis(request.fis, SmartFeature.EXECUTE_OFFLINE_IMMEDIATE, routine);
  const isCaptive = routine === SmartRoutine.SHORT_CAPTIVE || routine === SmartRoutine.EXTENDED_CAPTIVE;
  const registers = yield isCaptive ? "may-fail" : "must-succeed";
  return registers && hasFailed(registers) ? Sense.LOGICAL_UNIT_FAILED_SELF_TEST : undefined;
}

/** SAT's self-test for a drive without one: the first sector, the last, and one between. */
function* verifySamples({ request }: Task, drive: Drive): Steps {
  if (drive.blocks === 0) return Sense.LOGICAL_UNIT_FAILED_SELF_TEST;
  for (const lba of [0, drive.blocks - 1, Math.floor(drive.blocks / 2)]) {
    request.setSectors(drive.verify, lba, 1);
    const registers = yield "may-fail";
    if (registers && hasFailed(registers)) return Sense.LOGICAL_UNIT_FAILED_SELF_TEST;
  }
  return undefined;
}
