/** General purpose logs: how to ask for one, their directory, and the NCQ error log. */
import { getByte, getLe16, setLe16 } from "../bytes.js";
import { ataPageIsIntact, sealAtaPage } from "./checksum.js";
import { ATA_PAGE_BYTES, AtaCommand } from "./commands.js";
import { copyAddressRegisters, FisBytes, fisCount, fisError, fisStatus, writeLba48Fis, writeStatusFis } from "./fis.js";

/** Log addresses. */
export const AtaLog = {
  DIRECTORY: 0x00,
  SUMMARY_ERRORS: 0x01,
  EXTENDED_ERRORS: 0x03,
  DEVICE_STATISTICS: 0x04,
  SELF_TESTS: 0x06,
  EXTENDED_SELF_TESTS: 0x07,
  SELECTIVE_SELF_TEST: 0x09,
  PENDING_DEFECTS: 0x0c,
  NCQ_ERROR: 0x10,
  PHY_EVENTS: 0x11,
  POSITIONING_RANGES: 0x47,
  FIRST_HOST_SPECIFIC: 0x80,
  LAST_HOST_SPECIFIC: 0x9f,
  SCT_COMMAND: 0xe0,
  SCT_DATA: 0xe1,
} as const;

/** Makes `fis` a READ LOG EXT of `pages` pages from page `firstPage` of a log. */
export function writeReadLogFis(fis: Uint8Array, address: number, firstPage = 0, pages = 1): void {
  writeLba48Fis(fis, AtaCommand.READ_LOG_EXT, address, pages);
  fis[5] = firstPage;
  fis[9] = firstPage >>> 8;
}

/** What READ LOG EXT, WRITE LOG EXT or their DMA forms ask for. */
export function parseReadLogFis(fis: Uint8Array): { address: number; firstPage: number; pages: number } {
  return { address: getByte(fis, 4), firstPage: getByte(fis, 5) | (getByte(fis, 9) << 8), pages: fisCount(fis) };
}

/** Log 00h, from each other log's address and length in pages. */
export function buildLogDirectory(logs: Iterable<readonly [address: number, pages: number]>): Uint8Array {
  const page = new Uint8Array(ATA_PAGE_BYTES);
  for (const [address, pages] of logs) setLe16(page, address * 2, pages);
  const version = 1;
  setLe16(page, 0, version);
  return page;
}

/** How long the log directory says that a log is. */
export function logDirectoryPages(directory: Uint8Array, address: number): number {
  return getLe16(directory, address * 2);
}

/** What log 10h says of the command that stopped the queue. */
export interface NcqError {
  /** Undefined when the error was not a queued command's. */
  readonly tag: number | undefined;
  /** Its ending registers, as a Register FIS to the host. */
  readonly registers: Uint8Array;
}

const NOT_QUEUED = 0x80;

/** Log 10h. With no error to report, it has only the NQ bit. */
export function buildNcqErrorLog(error: NcqError | undefined): Uint8Array {
  const page = new Uint8Array(ATA_PAGE_BYTES);
  page[0] = error?.tag ?? NOT_QUEUED;
  if (error) {
    page[2] = fisStatus(error.registers);
    page[3] = fisError(error.registers);
    copyAddressRegisters(error.registers, page);
  }
  sealAtaPage(page);
  return page;
}

/** Undefined if the page is short or its checksum is wrong. */
export function parseNcqErrorLog(page: Uint8Array): NcqError | undefined {
  if (!ataPageIsIntact(page)) return undefined;
  const registers = new Uint8Array(FisBytes.REGISTER);
  writeStatusFis(registers, fisStatus(page), fisError(page));
  copyAddressRegisters(page, registers);
  const first = getByte(page, 0);
  return { tag: first & NOT_QUEUED ? undefined : first & 0x1f, registers };
}
