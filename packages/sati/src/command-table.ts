import {
  answerReportLuns,
  answerSupportedOperations,
  answerSupportedTaskFunctions,
  Command,
  type CommandFormat,
  CommandTable,
} from "@scil/sas-wire";
import { BLOCK_COMMANDS } from "./commands/block/index.js";
import { inquiry } from "./commands/inquiry.js";
import { logSense } from "./commands/log-sense.js";
import { modeSelect, modeSense } from "./commands/mode-pages.js";
import { passThrough } from "./commands/pass-through.js";
import { readCapacity10, readCapacity16 } from "./commands/read-capacity.js";
import { read, write } from "./commands/read-write.js";
import { sendDiagnostic } from "./commands/send-diagnostic.js";
import { startStopUnit } from "./commands/start-stop.js";
import { synchronizeCache } from "./commands/synchronize-cache.js";
import { requestSense, testUnitReady } from "./commands/unit-status.js";
import type { Drive } from "./drive.js";
import { knownDrive, type SatCommand, type Steps, type Task } from "./task.js";

/** The commands that leave the medium alone. */
const UNIT_COMMANDS: readonly SatCommand[] = [
  { format: Command.REQUEST_SENSE, translate: requestSense },
  { format: Command.INQUIRY, translate: inquiry },
  { format: Command.REPORT_LUNS, answer: answerReportLuns },
  { format: Command.REPORT_SUPPORTED_OPERATION_CODES, translate: reportSupportedOperations },
  { format: Command.REPORT_SUPPORTED_TASK_FUNCTIONS, answer: answerSupportedTaskFunctions },
  { format: Command.MODE_SENSE_6, translate: modeSense },
  { format: Command.MODE_SENSE_10, translate: modeSense },
  { format: Command.MODE_SELECT_6, translate: modeSelect },
  { format: Command.MODE_SELECT_10, translate: modeSelect },
  { format: Command.START_STOP_UNIT, translate: startStopUnit },
  { format: Command.READ_CAPACITY_10, translate: readCapacity10 },
  { format: Command.READ_CAPACITY_16, translate: readCapacity16 },
  { format: Command.LOG_SENSE, translate: logSense },
  { format: Command.ATA_PASS_THROUGH_12, translate: passThrough },
  { format: Command.ATA_PASS_THROUGH_16, translate: passThrough },
  { format: Command.ATA_PASS_THROUGH_32, translate: passThrough },
];

/** Every SCSI command that is translated. */
export const commandTable: CommandTable<SatCommand> = new CommandTable<SatCommand>([
  ...UNIT_COMMANDS.map((command) => ({ ...command, worksWhileStopped: true })),
  { format: Command.TEST_UNIT_READY, translate: testUnitReady },
  { format: Command.SEND_DIAGNOSTIC, translate: sendDiagnostic },
  { format: Command.READ_6, ...read },
  { format: Command.READ_10, ...read },
  { format: Command.READ_12, ...read },
  { format: Command.READ_16, ...read },
  { format: Command.WRITE_6, ...write },
  { format: Command.WRITE_10, ...write },
  { format: Command.WRITE_12, ...write },
  { format: Command.WRITE_16, ...write },
  { format: Command.SYNCHRONIZE_CACHE_10, translate: synchronizeCache },
  { format: Command.SYNCHRONIZE_CACHE_16, translate: synchronizeCache },
  ...BLOCK_COMMANDS,
]);

/** The commands that run on this drive. */
export function offeredFormats(drive: Drive): CommandFormat[] {
  return commandTable.entries.filter((entry) => entry.offered?.(drive) ?? true).map(({ format }) => format);
}

function* reportSupportedOperations(task: Task): Steps {
  return answerSupportedOperations(task.cdb, offeredFormats(yield* knownDrive(task)));
}
