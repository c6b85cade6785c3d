/** The logs that count things: device statistics (04h), pending defects (0Ch) and SATA phy event counters (11h). */

import {
  ATA_PAGE_BYTES,
  ataTemperatureByte,
  fisFeatures,
  sealAtaPage,
  setLe16,
  setLe32,
  setLe48,
} from "@scil/sas-wire";

/** Each statistic's page, offset and width in bytes. Those of one byte are temperatures. */
const STATISTICS = {
  powerOnResets: [1, 0x08, 4],
  powerOnHours: [1, 0x10, 4],
  sectorsWritten: [1, 0x18, 6],
  sectorsRead: [1, 0x28, 6],
  headLoads: [3, 0x18, 4],
  reallocatedSectors: [3, 0x20, 4],
  reallocationCandidates: [3, 0x38, 4],
  uncorrectableErrors: [4, 0x08, 4],
  celsius: [5, 0x08, 1],
  highestCelsius: [5, 0x20, 1],
  lowestCelsius: [5, 0x28, 1],
  maxOperatingCelsius: [5, 0x58, 1],
  minOperatingCelsius: [5, 0x68, 1],
  hardwareResets: [6, 0x08, 4],
  interfaceCrcErrors: [6, 0x18, 4],
} as const;

/** A statistic that is left out is reported as not supported. */
type DeviceStatistics = { readonly [Name in keyof typeof STATISTICS]?: number | undefined };

/** The length of log 04h. */
export const DEVICE_STATISTICS_PAGES = 8;

const SUPPORTED_AND_VALID = 0xc0;

/** Log 04h. Its first page lists those that have something in them. */
export function buildDeviceStatistics(statistics: DeviceStatistics): Uint8Array {
  const log = new Uint8Array(DEVICE_STATISTICS_PAGES * ATA_PAGE_BYTES);
  const values = new Map(Object.entries(statistics));
  const pages = new Set([0]);
  for (const [name, [page, offset, bytes]] of Object.entries(STATISTICS)) {
    const value = values.get(name);
    if (value === undefined) continue;
    const at = page * ATA_PAGE_BYTES + offset;
    setLe48(log, at, bytes === 1 ? ataTemperatureByte(value) : Math.min(value, 256 ** bytes - 1));
    log[at + 7] = SUPPORTED_AND_VALID;
    pages.add(page);
  }
  const revision = 1;
  for (const page of pages) log.set([revision, 0, page], page * ATA_PAGE_BYTES);
  log.set([pages.size, ...pages], 8);
  return log;
}

/** How many blocks one page of log 0Ch lists. */
export const MAX_PENDING_DEFECTS = 31;

/** Log 0Ch, of one page. It does not say when each block went bad. */
export function buildPendingDefects(lbas: readonly number[]): Uint8Array {
  const [entryBytes, unknownHours] = [16, 0xffffffff];
  const page = new Uint8Array(ATA_PAGE_BYTES);
  const listed = lbas.slice(0, MAX_PENDING_DEFECTS);
  setLe32(page, 0, listed.length);
  listed.forEach((lba, index) => {
    setLe32(page, (index + 1) * entryBytes, unknownHours);
    setLe48(page, (index + 1) * entryBytes + 8, lba);
  });
  return page;
}

/** Identifiers of phy event counters. */
export const PhyEvent = { ICRC_FAILURES: 0x01, SIGNATURES_AFTER_COMRESET: 0x0a, HOST_FIS_CRC_ERRORS: 0x0b } as const;

/** Log 11h, with counters of 16 bits that stop at their highest value. */
export function buildPhyEventCounters(counters: readonly (readonly [event: number, count: number])[]): Uint8Array {
  const oneWord = 0x1000;
  const page = new Uint8Array(ATA_PAGE_BYTES);
  counters.forEach(([event, count], index) => {
    setLe16(page, 4 + index * 4, oneWord | event);
    setLe16(page, 6 + index * 4, Math.min(count, 0xffff));
  });
  sealAtaPage(page);
  return page;
}

/** Whether a read of log 11h asks for the counters to start again. */
export function resetsPhyEventCounters(fis: Uint8Array): boolean {
  return (fisFeatures(fis) & 1) !== 0;
}
