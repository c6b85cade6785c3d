import {
  AtaLog,
  type AtaSelfTestEntry,
  AtaSelfTestStatus,
  answerLogSense,
  exceptionParameters,
  LogPage,
  type LogParameter,
  logDirectoryPages,
  logSensePage,
  parseSelfTestLog,
  SelfTestCode,
  type SelfTestLogEntry,
  Sense,
  SenseKey,
  SmartFeature,
  sctStatusCelsius,
  selfTestParameters,
  temperatureParameters,
} from "@scil/sas-wire";
import type { Drive } from "../drive.js";
import { knownDrive, type Steps, type Task } from "../task.js";
import { SELF_TEST_ROUTINES } from "./send-diagnostic.js";
import { predictedFailure, readSmartPage } from "./smart.js";

/** A longer extended self-test log is passed over for the SMART one, which is a single page. */
const MAX_SELF_TEST_PAGES = 64;
const DIAGNOSTIC_FAILURE_ON_COMPONENT = 0x40;
const FIRST_COMPONENT = 0x80;

/** The pages, in ascending order, with the feature that each needs. */
const PAGES = [
  { code: LogPage.TEMPERATURE, needs: "sct", read: temperature },
  { code: LogPage.SELF_TEST_RESULTS, needs: "smartSelfTest", read: selfTests },
  { code: LogPage.INFORMATIONAL_EXCEPTIONS, needs: "smart", read: exceptions },
] as const;

/** LOG SENSE. */
export function* logSense(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const { flags } = drive.identity;
  const offered = PAGES.filter(({ needs }) => flags.has(needs));
  const codes = offered.map(({ code }) => code);
  const page = offered.find(({ code }) => code === logSensePage(task.cdb));
  if (!page) return answerLogSense(task.cdb, codes, undefined);
  // SCT status can be read with SMART switched off.
  if (page.needs !== "sct" && !flags.has("smartEnabled")) return Sense.ATA_DEVICE_FEATURE_NOT_ENABLED;
  return answerLogSense(task.cdb, codes, yield* page.read(task, drive));
}

function* temperature(task: Task, drive: Drive): Steps<LogParameter[]> {
  return temperatureParameters(yield* celsius(task, drive));
}

function* exceptions(task: Task, drive: Drive): Steps<LogParameter[]> {
  return exceptionParameters(yield* predictedFailure(task), yield* celsius(task, drive));
}

/** SCSI's temperatures stop at zero. */
function* celsius(task: Task, { identity: { flags } }: Drive): Steps<number | undefined> {
  if (!flags.has("sct")) return undefined;
  const status = yield* flags.has("generalPurposeLogging")
    ? readLog(task, AtaLog.SCT_COMMAND, 1)
    : readSmartPage(task, SmartFeature.READ_LOG, AtaLog.SCT_COMMAND);
  const reading = sctStatusCelsius(status);
  return reading === undefined ? undefined : Math.max(0, reading);
}

/** The extended log is preferred, as only it has room for a 48-bit LBA. */
function* selfTests(task: Task, { identity: { flags } }: Drive): Steps<LogParameter[]> {
  const pages = flags.has("generalPurposeLogging")
    ? logDirectoryPages(yield* readLog(task, AtaLog.DIRECTORY, 1), AtaLog.EXTENDED_SELF_TESTS)
    : 0;
  const entries =
    pages > 0 && pages <= MAX_SELF_TEST_PAGES
      ? parseSelfTestLog("extended", yield* readLog(task, AtaLog.EXTENDED_SELF_TESTS, pages))
      : parseSelfTestLog("smart", yield* readSmartPage(task, SmartFeature.READ_LOG, AtaLog.SELF_TESTS));
  return selfTestParameters(entries.map(toScsiEntry));
}

function toScsiEntry({ routine, status, powerOnHours, failingLba }: AtaSelfTestEntry): SelfTestLogEntry {
  const code = [...SELF_TEST_ROUTINES].find(([, known]) => known === routine)?.[0] ?? SelfTestCode.NONE;
  if (status === AtaSelfTestStatus.IN_PROGRESS) return { code, result: status, powerOnHours: 0 };
  if (status === AtaSelfTestStatus.PASSED) return { code, result: status, powerOnHours };
  // The two standards number their results alike up to 7, and the sense keeps ATA's own.
  const result = status > AtaSelfTestStatus.READ_FAILURE ? AtaSelfTestStatus.UNKNOWN_FAILURE : status;
  const sense = { key: senseKeyFor(status), asc: DIAGNOSTIC_FAILURE_ON_COMPONENT, ascq: FIRST_COMPONENT + status };
  return { code, result, powerOnHours, failingLba, sense };
}

function senseKeyFor(status: number): number {
  if (status <= AtaSelfTestStatus.FATAL_ERROR) return SenseKey.ABORTED_COMMAND;
  return status === AtaSelfTestStatus.READ_FAILURE ? SenseKey.MEDIUM_ERROR : SenseKey.HARDWARE_ERROR;
}

function* readLog({ request }: Task, address: number, pages: number): Steps<Uint8Array> {
  const log = request.setReadLog(address, 0, pages);
  yield "must-succeed";
  return log;
}
