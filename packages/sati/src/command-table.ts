import { answerReportLuns, Command, CommandTable, LOG_SENSE } from "@scil/sas-wire";
import { inquiry } from "./commands/inquiry.js";
import { logSense } from "./commands/log-sense.js";
import { modeSense } from "./commands/mode-sense.js";
import { passThrough } from "./commands/pass-through.js";
import { readCapacity10, readCapacity16 } from "./commands/read-capacity.js";
import { read, write } from "./commands/read-write.js";
import { synchronizeCache } from "./commands/synchronize-cache.js";
import { requestSense, testUnitReady } from "./commands/unit-status.js";
import type { SatCommand } from "./task.js";

/** Every SCSI command that is translated. */
export const commandTable = new CommandTable<SatCommand>([
  { format: Command.TEST_UNIT_READY, translate: testUnitReady },
  { format: Command.REQUEST_SENSE, translate: requestSense },
  { format: Command.INQUIRY, translate: inquiry },
  { format: Command.REPORT_LUNS, answer: answerReportLuns },
  { format: Command.MODE_SENSE_6, translate: modeSense },
  { format: Command.MODE_SENSE_10, translate: modeSense },
  { format: Command.READ_CAPACITY_10, translate: readCapacity10 },
  { format: Command.READ_CAPACITY_16, translate: readCapacity16 },
  { format: LOG_SENSE, translate: logSense },
  { format: Command.ATA_PASS_THROUGH_12, translate: passThrough },
  { format: Command.ATA_PASS_THROUGH_16, translate: passThrough },
  { format: Command.ATA_PASS_THROUGH_32, translate: passThrough },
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
]);
