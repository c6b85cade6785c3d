/** General purpose logs, and the range list of TRIM. */
import { getByte, getLe16, getLe48, setLe16, setLe48 } from "../bytes.js";
import { ataPageIsIntact, sealAtaPage } from "./checksum.js";
import { ATA_PAGE_BYTES, AtaCommand } from "./commands.js";
import {
  FisBytes,
  fisCount,
  fisDevice,
  fisError,
  fisLba,
  fisStatus,
  setFisCount,
  setFisDevice,
  setFisLba,
  writeLba48Fis,
  writeStatusFis,
} from "./fis.js";

/** Log addresses. */
export const AtaLog = {
  DIRECTORY: 0x00,
  SUMMARY_ERRORS: 0x01,
  EXTENDED_ERRORS: 0x03,
  DEVICE_STATISTICS: 0x04,
  SELF_TESTS: 0x06,
  EXTENDED_SELF_TESTS: 0x07,
  PENDING_DEFECTS: 0x0c,
  NCQ_ERROR: 0x10,
  PHY_EVENTS: 0x11,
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

/** What log 10h says of the command that stopped the queue. */
export interface NcqError {
  /** Undefined when the error was not a queued command's. */
  readonly tag: number | undefined;
  /** Its ending registers, as a Register FIS to the host. */
  readonly registers: Uint8Array;
}

const NOT_QUEUED = 0x80;

/** The page keeps the registers at the offsets that they have in a FIS. */
function copyAddressRegisters(from: Uint8Array, to: Uint8Array): void {
  setFisLba(to, fisLba(from));
  setFisDevice(to, fisDevice(from));
  setFisCount(to, fisCount(from));
}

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

/** The size of one TRIM range, and the most sectors that it can name. */
export const TrimRange = { BYTES: 8, MAX_SECTORS: 0xffff } as const;

/** Sets one entry of a TRIM list. */
export function setTrimRange(list: Uint8Array, index: number, lba: number, sectors: number): void {
  setLe48(list, index * TrimRange.BYTES, lba);
  setLe16(list, index * TrimRange.BYTES + 6, sectors);
}

/** The entries of a TRIM list, without the empty ones. */
export function parseTrimRanges(list: Uint8Array): { lba: number; sectors: number }[] {
  const ranges = [];
  for (let at = 0; at + TrimRange.BYTES <= list.length; at += TrimRange.BYTES) {
    const sectors = getLe16(list, at + 6);
    if (sectors > 0) ranges.push({ lba: getLe48(list, at), sectors });
  }
  return ranges;
}
