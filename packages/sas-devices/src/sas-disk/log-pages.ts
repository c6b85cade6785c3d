import {
  answerLogSense,
  Command,
  commandFormat,
  exceptionParameters,
  invalidCdbField,
  LogPage,
  type LogParameter,
  parseLogCdb,
  Sense,
  selfTestParameters,
  temperatureParameters,
} from "@scil/sas-wire";
import { COUNTER_PAGES } from "./counter-pages.js";
import { informationalException, selfTestLog, tripCelsius } from "./diagnostics.js";
import { type DiskCommand, type DiskUnit, tellOthers } from "./disk-unit.js";
import {
  backgroundScanParameters,
  counterParameters,
  MAX_SCAN_FINDINGS,
  ReassignStatus,
  startStopParameters,
} from "./log-parameters.js";
import { sasPortParameters } from "./port-pages.js";

const MANUFACTURED = { year: 2012, week: 10 };
const RATED_START_CYCLES = 50_000;
const RATED_LOAD_CYCLES = 600_000;
export const SCAN_INTERVAL_HOURS = 168;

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

/** The pages that tell the disk's state or its whole life, which no host can reset. */
const PAGES = new Map<number, (unit: DiskUnit) => LogParameter[]>([
  [LogPage.TEMPERATURE, (unit) => temperatureParameters(unit.health.temperatureCelsius, tripCelsius(unit))],
  [LogPage.START_STOP_CYCLES, startStop],
  [LogPage.SELF_TEST_RESULTS, (unit) => selfTestParameters(selfTestLog(unit))],
  [LogPage.BACKGROUND_SCAN, backgroundScan],
  [LogPage.PROTOCOL_PORT, sasPortParameters],
  [
    LogPage.INFORMATIONAL_EXCEPTIONS,
    (unit) => exceptionParameters(informationalException(unit), unit.health.temperatureCelsius),
  ],
]);

const PAGE_CODES = [...COUNTER_PAGES, ...PAGES.keys()];

const LOG_SENSE: DiskCommand = {
  // The common format has no SP bit.
  format: commandFormat("in", "4d 01 ff ff 00 ff ff ff ff 00"),
  needs: "unit",
  start(unit, task): void {
    const { page, saves, defaults } = parseLogCdb(task.cdb);
    const parameters = COUNTER_PAGES.includes(page)
      ? counterParameters(unit.counterPages.read(page).map((count) => (defaults ? 0 : count)))
      : PAGES.get(page)?.(unit);
    task.reply(answerLogSense(task.cdb, PAGE_CODES, parameters));
    if (saves && !task.failed) unit.counterPages.save();
  },
};

const LOG_SELECT: DiskCommand = {
  format: Command.LOG_SELECT,
  needs: "unit",
  start(unit, task): void {
    const { page, subpage, saves, defaults } = parseLogCdb(task.cdb);
    const meansAll = page === LogPage.SUPPORTED_PAGES;
    if (!meansAll && !PAGE_CODES.includes(page)) task.fail(invalidCdbField(2, 5));
    else if (subpage !== 0) task.fail(invalidCdbField(3));
    if (task.failed) return;
    const cleared = defaults ? COUNTER_PAGES.filter((code) => meansAll || code === page) : [];
    for (const code of cleared) unit.counterPages.reset(code);
    if (cleared.length > 0) tellOthers(unit, task, Sense.LOG_PARAMETERS_CHANGED);
    if (saves) unit.counterPages.save();
  },
};

export const LOG_COMMANDS: readonly DiskCommand[] = [LOG_SENSE, LOG_SELECT];
