import {
  ATA_PAGE_BYTES,
  AtaCommand,
  AtaLog,
  inquiryVpdPage,
  logDirectoryPages,
  POSITIONING_RANGES_LOG,
  type PositioningRange,
  parsePositioningRanges,
  parseZonedInformation,
  VpdPage,
  writeReadLogFis,
  ZONED_INFORMATION_LOG,
  type ZonedCharacteristics,
} from "@scil/sas-wire";
import { hasFailed } from "../../ata-errors.js";
import type { Drive } from "../../drive.js";
import type { Steps, Task } from "../../task.js";

/** What only a drive's logs say of its medium. */
export interface Layout {
  readonly zones: ZonedCharacteristics | undefined;
  readonly actuators: readonly PositioningRange[] | undefined;
}

/** Reads as much as this INQUIRY needs. A log that cannot be read counts as empty. */
export function* readLayout(task: Task, drive: Drive): Steps<Layout> {
  const page = inquiryVpdPage(task.cdb);
  const needs = (code: number): boolean => page === code || page === VpdPage.SUPPORTED_PAGES;
  const needsZones = needs(VpdPage.ZONED_CHARACTERISTICS) && drive.isHostManaged;
  const needsActuators = needs(VpdPage.CONCURRENT_POSITIONING_RANGES) && drive.has("generalPurposeLogging");
  return {
    zones: needsZones ? yield* readZones(task) : undefined,
    actuators: needsActuators ? yield* readActuators(task) : undefined,
  };
}

function* readZones(task: Task): Steps<ZonedCharacteristics> {
  return parseZonedInformation(yield* readLog(task, ZONED_INFORMATION_LOG.address, ZONED_INFORMATION_LOG.page, 1));
}

function* readActuators(task: Task): Steps<PositioningRange[] | undefined> {
  const { address, maxPages } = POSITIONING_RANGES_LOG;
  const pages = logDirectoryPages(yield* readLog(task, AtaLog.DIRECTORY, 0, 1), address);
  if (pages === 0) return undefined;
  const ranges = parsePositioningRanges(yield* readLog(task, address, 0, Math.min(pages, maxPages)));
  return ranges.length > 0 ? ranges : undefined;
}

function* readLog(task: Task, address: number, firstPage: number, pages: number): Steps<Uint8Array> {
  const data = new Uint8Array(pages * ATA_PAGE_BYTES);
  task.request.set(AtaCommand.READ_LOG_EXT, "pio", "in", data);
  writeReadLogFis(task.request.fis, address, firstPage, pages);
  const registers = yield "may-fail";
  return registers && hasFailed(registers) ? data.fill(0) : data;
}
