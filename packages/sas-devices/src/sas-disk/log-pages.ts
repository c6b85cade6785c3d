import {
  answerLogSense,
  Command,
  exceptionParameters,
  LogPage,
  type LogParameter,
  logSensePage,
  Sense,
  selfTestParameters,
  temperatureParameters,
} from "@scil/sas-wire";
import { informationalException, selfTestLog, tripCelsius } from "./diagnostics.js";
import type { Access, DiskCommand, DiskUnit } from "./disk-unit.js";
import {
  backgroundScanParameters,
  counterParameters,
  MAX_SCAN_FINDINGS,
  ReassignStatus,
  sasPortParameters,
  startStopParameters,
} from "./log-parameters.js";

const MANUFACTURED = { year: 2012, week: 10 };
const RATED_START_CYCLES = 50_000;
const RATED_LOAD_CYCLES = 600_000;
export const SCAN_INTERVAL_HOURS = 168;

function errorCounters({ store, counters, profile }: DiskUnit, access: Access): LogParameter[] {
  const past = profile.errorCounters?.[access];
  const bytes = {
    read: store.totals.bytesRead - counters.bytesVerified,
    write: store.totals.bytesWritten,
    verify: counters.bytesVerified,
  };
  return counterParameters([
    past?.correctedFast ?? 0,
    past?.correctedDelayed ?? 0,
    past?.retries ?? 0,
    past?.corrected ?? 0,
    past?.algorithmRuns ?? 0,
    (past?.bytesProcessed ?? 0) + bytes[access],
    (past?.uncorrected ?? 0) + counters.uncorrected[access],
  ]);
}

function startStop({ health, profile, spindle }: DiskUnit): LogParameter[] {
  return startStopParameters({
    manufactured: profile.manufactured ?? MANUFACTURED,
    ratedStartCycles: RATED_START_CYCLES,
    startCycles: health.powerCycles + spindle.cycles.starts,
    ratedLoadCycles: RATED_LOAD_CYCLES,
    loadCycles: (profile.loadCycles ?? health.powerCycles) + spindle.cycles.loads,
  });
}

/** The scan is always up to date: it lists each bad block, and each that has been replaced, as found just now. */
function backgroundScan({ store, health }: DiskUnit): LogParameter[] {
  const powerOnMinutes = health.powerOnHours * 60;
  const found = { powerOnMinutes, sense: Sense.UNRECOVERED_READ_ERROR };
  const pending = store.listBadBlocks(0, store.blocks, MAX_SCAN_FINDINGS);
  return backgroundScanParameters(powerOnMinutes, 1 + Math.floor(health.powerOnHours / SCAN_INTERVAL_HOURS), [
    ...pending.map((lba) => ({ ...found, lba, status: ReassignStatus.PENDING })),
    ...store.reallocatedLbas.map((lba) => ({ ...found, lba, status: ReassignStatus.REASSIGNED_BY_HOST })),
  ]);
}

function sasPorts(unit: DiskUnit): LogParameter[] {
  return sasPortParameters(
    unit.ports().map(({ address, phy: { link } }) => ({ address, link: link?.protocol === "sas" ? link : undefined })),
  );
}

const PAGES = new Map<number, (unit: DiskUnit) => LogParameter[]>([
  [LogPage.WRITE_ERRORS, (unit) => errorCounters(unit, "write")],
  [LogPage.READ_ERRORS, (unit) => errorCounters(unit, "read")],
  [LogPage.VERIFY_ERRORS, (unit) => errorCounters(unit, "verify")],
  [LogPage.NON_MEDIUM_ERRORS, ({ counters }) => counterParameters([counters.nonMediumErrors])],
  [LogPage.TEMPERATURE, (unit) => temperatureParameters(unit.health.temperatureCelsius, tripCelsius(unit))],
  [LogPage.START_STOP_CYCLES, startStop],
  [LogPage.SELF_TEST_RESULTS, (unit) => selfTestParameters(selfTestLog(unit))],
  [LogPage.BACKGROUND_SCAN, backgroundScan],
  [LogPage.PROTOCOL_PORT, sasPorts],
  [
    LogPage.INFORMATIONAL_EXCEPTIONS,
    (unit) => exceptionParameters(informationalException(unit), unit.health.temperatureCelsius),
  ],
]);

export const LOG_SENSE_COMMAND: DiskCommand = {
  format: Command.LOG_SENSE,
  needs: "unit",
  start: (unit, task) =>
    task.reply(answerLogSense(task.cdb, [...PAGES.keys()], PAGES.get(logSensePage(task.cdb))?.(unit))),
};
