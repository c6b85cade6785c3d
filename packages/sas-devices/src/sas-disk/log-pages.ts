import {
  answerLogSense,
  exceptionParameters,
  LOG_SENSE,
  LogPage,
  type LogParameter,
  logSensePage,
  Sense,
  temperatureParameters,
} from "@scil/sas-wire";
import type { DiskCommand, DiskUnit } from "./disk-unit.js";

const MAX_CELSIUS = 60;

const PAGES = new Map<number, (unit: DiskUnit) => LogParameter[]>([
  [LogPage.TEMPERATURE, ({ health }) => temperatureParameters(health.temperatureCelsius, MAX_CELSIUS)],
  [
    LogPage.INFORMATIONAL_EXCEPTIONS,
    ({ health }) =>
      exceptionParameters(
        health.predictsFailure ? Sense.HARDWARE_IMPENDING_FAILURE : undefined,
        health.temperatureCelsius,
      ),
  ],
]);

export const LOG_SENSE_COMMAND: DiskCommand = {
  format: LOG_SENSE,
  needs: "unit",
  start: (unit, task) =>
    task.reply(answerLogSense(task.cdb, [...PAGES.keys()], PAGES.get(logSensePage(task.cdb))?.(unit))),
};
