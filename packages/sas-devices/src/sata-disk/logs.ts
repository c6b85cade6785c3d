import {
  ATA_PAGE_BYTES,
  AtaCommand,
  type AtaFlag,
  AtaLog,
  buildExtendedErrorLog,
  buildLogDirectory,
  buildNcqErrorLog,
  buildSelfTestLog,
  buildSummaryErrorLog,
  ExtendedErrorLog,
  parseReadLogFis,
} from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import type { AtaCommandHandler, AtaDrive } from "./drive.js";
import { readDeviceStatistics, readPendingDefects, readPhyEventCounters } from "./statistics.js";
import { DEVICE_STATISTICS_PAGES } from "./statistics-logs.js";

/** Through SMART's log commands, or the general purpose ones. */
type Access = "smart" | "general";

export interface LogRequest {
  readonly access: Access;
  readonly address: number;
  readonly firstPage: number;
  readonly pages: number;
}

interface Log {
  /** The default is 1. */
  readonly pages?: number;
  /** The default is both. */
  readonly only?: Access;
  readonly needs?: AtaFlag;
  /** Undefined if it has failed the task. */
  read(drive: AtaDrive, task: AtaTask, access: Access): Uint8Array | undefined;
  write?(drive: AtaDrive, task: AtaTask, firstPage: number): void;
}

const ADDRESSES = Array.from({ length: 256 }, (_, address) => address);
const HOST_LOG_PAGES = 16;

function hostLog(address: number): Log {
  const read = ({ monitor }: AtaDrive): Uint8Array =>
    monitor.hostLogs.get(address) ?? new Uint8Array(HOST_LOG_PAGES * ATA_PAGE_BYTES);
  return {
    pages: HOST_LOG_PAGES,
    read,
    write(drive, task, firstPage): void {
      const bytes = read(drive);
      bytes.set(task.data.bytes, firstPage * ATA_PAGE_BYTES);
      drive.monitor.hostLogs.set(address, bytes);
    },
  };
}

function directory(drive: AtaDrive, _: AtaTask, access: Access): Uint8Array {
  return buildLogDirectory(
    ADDRESSES.map((address) => {
      const log = findLog(drive, access, address);
      return [address, log ? (log.pages ?? 1) : 0];
    }),
  );
}

const LOGS: Readonly<Record<number, Log>> = {
  [AtaLog.DIRECTORY]: { read: directory },
  [AtaLog.SUMMARY_ERRORS]: {
    only: "smart",
    needs: "smartErrorLog",
    read: ({ monitor: { errors } }) => buildSummaryErrorLog(errors.entries, errors.count),
  },
  [AtaLog.EXTENDED_ERRORS]: {
    pages: ExtendedErrorLog.PAGES,
    only: "general",
    needs: "smartErrorLog",
    read: ({ monitor: { errors } }) => buildExtendedErrorLog(errors.entries, errors.count),
  },
  [AtaLog.DEVICE_STATISTICS]: { pages: DEVICE_STATISTICS_PAGES, read: readDeviceStatistics },
  [AtaLog.SELF_TESTS]: {
    only: "smart",
    needs: "smartSelfTest",
    read: ({ monitor }) => buildSelfTestLog("smart", monitor.routines.selfTestLog),
  },
  [AtaLog.EXTENDED_SELF_TESTS]: {
    only: "general",
    needs: "smartSelfTest",
    read: ({ monitor }) => buildSelfTestLog("extended", monitor.routines.selfTestLog),
  },
  [AtaLog.SELECTIVE_SELF_TEST]: {
    only: "smart",
    needs: "smartSelfTest",
    read: ({ monitor }) => monitor.routines.selectiveLog,
    write({ monitor }, task): void {
      if (!monitor.routines.writeSelectiveLog(task.data.bytes)) task.abort();
    },
  },
  [AtaLog.PENDING_DEFECTS]: { only: "general", read: readPendingDefects },
  [AtaLog.NCQ_ERROR]: { only: "general", read: (drive) => buildNcqErrorLog(drive.lastNcqError) },
  [AtaLog.PHY_EVENTS]: { only: "general", needs: "phyEventCounters", read: readPhyEventCounters },
  [AtaLog.SCT_COMMAND]: {
    needs: "sct",
    read: ({ monitor }) => monitor.sct.status(),
    write: ({ monitor }, task) => monitor.sct.run(task),
  },
  [AtaLog.SCT_DATA]: { needs: "sct", read: ({ monitor }, task) => monitor.sct.takeData(task) },
};

function findLog(drive: AtaDrive, access: Access, address: number): Log | undefined {
  if (address >= AtaLog.FIRST_HOST_SPECIFIC && address <= AtaLog.LAST_HOST_SPECIFIC) return hostLog(address);
  const log = LOGS[address];
  if (!log) return access === "general" ? drive.extraLogs.get(address) : undefined;
  return (log.only ?? access) === access && (!log.needs || drive.has(log.needs)) ? log : undefined;
}

/** The log, if it has every page that is asked for. */
function logFor(drive: AtaDrive, { access, address, firstPage, pages }: LogRequest): Log | undefined {
  const log = findLog(drive, access, address);
  return log && pages > 0 && firstPage + pages <= (log.pages ?? 1) ? log : undefined;
}

export function readLog(drive: AtaDrive, task: AtaTask, request: LogRequest): void {
  const bytes = logFor(drive, request)?.read(drive, task, request.access);
  if (bytes) task.data.send(bytes.subarray(request.firstPage * ATA_PAGE_BYTES), request.pages * ATA_PAGE_BYTES);
  else if (!task.failed) task.abort();
}

export function startLogWrite(drive: AtaDrive, task: AtaTask, request: LogRequest): void {
  if (logFor(drive, request)?.write) task.data.receive(request.pages * ATA_PAGE_BYTES);
  else task.abort();
}

export function finishLogWrite(drive: AtaDrive, task: AtaTask, request: LogRequest): void {
  logFor(drive, request)?.write?.(drive, task, request.firstPage);
}

function requestOf(task: AtaTask): LogRequest {
  return { access: "general", ...parseReadLogFis(task.fis) };
}

function logCommand(code: number, direction: "in" | "out", protocol: "pio" | "dma"): AtaCommandHandler {
  return {
    code,
    start(drive, task): void {
      const request = requestOf(task);
      // Whatever else a drive lacks, a halted queue cannot go on without its log.
      const offered = drive.has("generalPurposeLogging") || request.address === AtaLog.NCQ_ERROR;
      task.protocol = protocol;
      if (!offered || (protocol === "dma" && !drive.has("readLogDma"))) task.abort();
      else if (direction === "in") readLog(drive, task, request);
      else startLogWrite(drive, task, request);
    },
    finish(drive, task): void {
      if (direction === "out") finishLogWrite(drive, task, requestOf(task));
    },
  };
}

export const LOG_COMMANDS: readonly AtaCommandHandler[] = [
  logCommand(AtaCommand.READ_LOG_EXT, "in", "pio"),
  logCommand(AtaCommand.READ_LOG_DMA_EXT, "in", "dma"),
  logCommand(AtaCommand.WRITE_LOG_EXT, "out", "pio"),
  logCommand(AtaCommand.WRITE_LOG_DMA_EXT, "out", "dma"),
];
