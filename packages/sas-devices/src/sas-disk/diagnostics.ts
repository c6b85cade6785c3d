import {
  Command,
  invalidCdbField,
  ModeFlag,
  parseSendDiagnostic,
  SelfTestCode,
  type SelfTestLogEntry,
  Sense,
  type SenseData,
  SenseKey,
} from "@scil/sas-wire";
import type { SelfTestKind, SelfTestRecord } from "../disk/self-tests.js";
import type { DiskCommand, DiskUnit } from "./disk-unit.js";

const TRIP_CELSIUS = 60;
const FALSE_PREDICTION: SenseData = { key: SenseKey.NO_SENSE, asc: 0x5d, ascq: 0xff };
const TEMPERATURE_EXCEEDED: SenseData = { key: SenseKey.NO_SENSE, asc: 0x0b, ascq: 0x01 };

const TESTS = new Map<number, { kind: SelfTestKind; foreground: boolean }>([
  [SelfTestCode.BACKGROUND_SHORT, { kind: "short", foreground: false }],
  [SelfTestCode.BACKGROUND_EXTENDED, { kind: "extended", foreground: false }],
  [SelfTestCode.FOREGROUND_SHORT, { kind: "short", foreground: true }],
  [SelfTestCode.FOREGROUND_EXTENDED, { kind: "extended", foreground: true }],
]);
const RESULT_CODES = { passed: 0, aborted: 1, interrupted: 2, failed: 4, "read-failure": 7, running: 15 } as const;
const SENSE_BY_RESULT: Partial<Record<SelfTestRecord["result"], SenseData>> = {
  failed: Sense.LOGICAL_UNIT_FAILED_SELF_TEST,
  "read-failure": Sense.UNRECOVERED_READ_ERROR,
};

export function tripCelsius({ profile }: DiskUnit): number {
  return profile.tripCelsius ?? TRIP_CELSIUS;
}

/** The failure that the disk predicts, or its warning, as far as the Informational Exceptions Control page allows. */
export function informationalException(unit: DiskUnit): SenseData | undefined {
  const { health, modePages, profile } = unit;
  if (!modePages.get(ModeFlag.DEXCPT)) {
    if (health.predictsFailure) return { ...Sense.HARDWARE_IMPENDING_FAILURE, ...profile.exception };
    if (modePages.get(ModeFlag.TEST)) return FALSE_PREDICTION;
  }
  // A clone is as healthy as its dump says, however warm that drive was.
  const isHot = (health.overrides.celsius ?? 0) > (tripCelsius(unit) || TRIP_CELSIUS);
  return isHot && modePages.get(ModeFlag.EWASC) ? TEMPERATURE_EXCEEDED : undefined;
}

/** What REQUEST SENSE says during a background self-test. */
export function selfTestProgress({ health }: DiskUnit): SenseData | undefined {
  const { running } = health.selfTests;
  return running && { ...Sense.SELF_TEST_IN_PROGRESS, key: SenseKey.NO_SENSE, progress: running.progress };
}

function selfTestCode(kind: SelfTestKind, foreground: boolean): number {
  if (kind === "extended") return foreground ? SelfTestCode.FOREGROUND_EXTENDED : SelfTestCode.BACKGROUND_EXTENDED;
  return foreground ? SelfTestCode.FOREGROUND_SHORT : SelfTestCode.BACKGROUND_SHORT;
}

/** The newest first, beginning with any that is running. */
export function selfTestLog({ health }: DiskUnit): SelfTestLogEntry[] {
  const { running, log } = health.selfTests;
  const ended = log.map(({ kind, foreground, result, powerOnHours, failingLba }) => ({
    code: selfTestCode(kind, foreground),
    result: RESULT_CODES[result],
    powerOnHours,
    failingLba,
    sense: SENSE_BY_RESULT[result],
  }));
  return running
    ? [{ code: selfTestCode(running.kind, false), result: RESULT_CODES.running, powerOnHours: 0 }, ...ended]
    : ended;
}

function diagnose({ health, spindle }: DiskUnit, cdb: Uint8Array): SenseData | undefined {
  const { selfTestCode: code, defaultSelfTest, listBytes } = parseSendDiagnostic(cdb);
  const { selfTests } = health;
  if (listBytes > 0) return invalidCdbField(3);
  if (code === SelfTestCode.NONE) {
    // The default self-test checks the electronics only, and is not logged.
    return defaultSelfTest && health.predictsFailure ? Sense.LOGICAL_UNIT_FAILED_SELF_TEST : undefined;
  }
  if (code === SelfTestCode.ABORT_BACKGROUND && selfTests.running && !defaultSelfTest) {
    selfTests.stop("aborted");
    return undefined;
  }
  const test = TESTS.get(code);
  if (!test || defaultSelfTest) return invalidCdbField(1, 7);
  if (selfTests.running) return Sense.SELF_TEST_IN_PROGRESS;
  spindle.access();
  if (test.foreground)
    return selfTests.runNow(test.kind).result === "passed" ? undefined : Sense.LOGICAL_UNIT_FAILED_SELF_TEST;
  selfTests.start(test.kind);
  return undefined;
}

export const SEND_DIAGNOSTIC: DiskCommand = {
  format: Command.SEND_DIAGNOSTIC,
  needs: "medium",
  start(unit, task): void {
    const failure = diagnose(unit, task.cdb);
    if (failure) task.fail(failure);
  },
};
