import {
  ATA_PAGE_BYTES,
  AtaCommand,
  AtaLog,
  buildLogDirectory,
  buildNcqErrorLog,
  parseReadLogFis,
} from "@scil/sas-wire";
import type { AtaCommandHandler, AtaDrive } from "./drive.js";

interface Log {
  readonly pages: number;
  read(drive: AtaDrive): Uint8Array;
}

const LOGS: ReadonlyMap<number, Log> = new Map<number, Log>([
  [
    AtaLog.DIRECTORY,
    { pages: 1, read: () => buildLogDirectory(Array.from(LOGS, ([address, log]) => [address, log.pages])) },
  ],
  [AtaLog.NCQ_ERROR, { pages: 1, read: (drive) => buildNcqErrorLog(drive.lastNcqError) }],
]);

function readLog(code: number, protocol: "pio" | "dma"): AtaCommandHandler {
  return {
    code,
    start(drive, task): void {
      const { address, firstPage, pages } = parseReadLogFis(task.fis);
      const log = LOGS.get(address);
      task.protocol = protocol;
      if (!log || pages === 0 || firstPage + pages > log.pages) task.abort();
      else task.data.send(log.read(drive).subarray(firstPage * ATA_PAGE_BYTES), pages * ATA_PAGE_BYTES);
    },
  };
}

export const LOG_COMMANDS: readonly AtaCommandHandler[] = [
  readLog(AtaCommand.READ_LOG_EXT, "pio"),
  readLog(AtaCommand.READ_LOG_DMA_EXT, "dma"),
];
