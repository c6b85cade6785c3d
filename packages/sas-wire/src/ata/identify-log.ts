/** The IDENTIFY DEVICE data log (ACS-3, A.11): the same facts in pages of 64-bit fields, and those of a zoned disk. */
import { getByte, getLe32, setLe32, setLe48 } from "../bytes.js";
import { LINK_RATES } from "../cable/ports.js";
import { ATA_PAGE_BYTES } from "./commands.js";
import { type AtaFlag, parseIdentifyDevice } from "./identify.js";

/** The log's address, and its pages. */
export const IdentifyLog = {
  ADDRESS: 0x30,
  LIST: 0,
  COPY: 1,
  CAPACITY: 2,
  CAPABILITIES: 3,
  SETTINGS: 4,
  STRINGS: 5,
  SECURITY: 6,
  SERIAL_ATA: 8,
  ZONED: 9,
} as const;

/** What the Zoned Device Information page says of a host-managed disk. */
export interface AtaZonedInformation {
  /** Whether blocks beyond a write pointer can be read. */
  readonly unrestrictedReads: boolean;
  readonly maxOpenZones: number;
}

type Bits = Readonly<Partial<Record<AtaFlag, number>>>;

const SUPPORTED: Bits = {
  flushCacheExt: 12,
  writeUncorrectable: 3,
  segmentedMicrocode: 4,
  readLogDma: 2,
  fua: 10,
  generalPurposeLogging: 11,
  lba48: 14,
  advancedPowerManagement: 17,
  downloadMicrocode: 19,
  readBuffer: 21,
  writeBuffer: 22,
  lookAhead: 23,
  writeCache: 24,
  smart: 25,
};
const ENABLED: Bits = {
  writeCacheEnabled: 13,
  lookAheadEnabled: 12,
  smartEnabled: 9,
  advancedPowerManagementEnabled: 1,
};
const SECURITY: Bits = {
  security: 6,
  securityMaximum: 5,
  enhancedSecurityErase: 4,
  securityAttemptsExceeded: 3,
  securityFrozen: 2,
  securityLocked: 1,
  securityEnabled: 0,
};
const SANITIZE: Bits = {
  sanitizeBlockErase: 4,
  sanitizeOverwrite: 3,
  sanitizeCryptoScramble: 2,
  sanitize: 1,
  sanitizeAntifreeze: 0,
};
const FIELD_VALID = 0x80;
const Zoned = { CAPABILITIES: 8, MAX_OPEN: 40 } as const;

/** How many pages the log has. */
export function identifyLogPages(zoned: boolean): number {
  return (zoned ? IdentifyLog.ZONED : IdentifyLog.SERIAL_ATA) + 1;
}

/** The whole log, made from IDENTIFY DEVICE data so that the two cannot disagree. */
export function buildIdentifyLog(identify: Uint8Array, zoned?: AtaZonedInformation): Uint8Array {
  const disk = parseIdentifyDevice(identify);
  const log = new Uint8Array(identifyLogPages(zoned !== undefined) * ATA_PAGE_BYTES);
  const listed: number[] = [IdentifyLog.LIST, IdentifyLog.COPY];
  const page = (number: number, fields: Record<number, number>): Uint8Array => {
    const bytes = log.subarray(number * ATA_PAGE_BYTES, (number + 1) * ATA_PAGE_BYTES);
    for (const [offset, value] of Object.entries({ 0: number * 0x10000 + 1, ...fields })) {
      setLe48(bytes, Number(offset), value);
      bytes[Number(offset) + 7] = FIELD_VALID;
    }
    listed.push(number);
    return bytes;
  };
  const bits = (table: Bits): number => [...disk.flags].reduce((sum, flag) => sum + 2 ** (table[flag] ?? -Infinity), 0);

  log.set(identify, IdentifyLog.COPY * ATA_PAGE_BYTES);
  const capacity = page(IdentifyLog.CAPACITY, {
    8: disk.sectors,
    16: disk.physicalSectorExponent * 0x10000 + disk.alignmentOffset,
    24: disk.logicalSectorBytes / 2,
  });
  capacity[23] =
    FIELD_VALID | (disk.physicalSectorExponent > 0 ? 0x40 : 0) | (disk.logicalSectorBytes > 512 ? 0x20 : 0);
  page(IdentifyLog.CAPABILITIES, { 8: bits(SUPPORTED), 24: disk.rotationRate, 32: disk.formFactor });
  page(IdentifyLog.SETTINGS, { 8: bits(ENABLED) });
  const strings = page(IdentifyLog.STRINGS, {});
  strings.set(identify.subarray(20, 40), 8); // serial
  strings.set(identify.subarray(46, 54), 32); // firmware
  strings.set(identify.subarray(54, 94), 48); // model
  page(IdentifyLog.SECURITY, {
    8: disk.masterIdentifier ?? 0,
    16: bits(SECURITY),
    40: bits({ trustedComputing: 0 }),
    48: bits(SANITIZE),
  });
  const rates = LINK_RATES.filter((rate) => rate <= (disk.maxRate ?? 0)).length;
  page(IdentifyLog.SERIAL_ATA, {
    8: 2 ** rates - 1 + (disk.queueDepth > 0 ? 0x80 : 0) + bits({ phyEventCounters: 9, settingsPreservation: 23 }),
    16: (disk.currentRate ? LINK_RATES.indexOf(disk.currentRate) + 1 : 0) + bits({ settingsPreservationEnabled: 8 }),
  });
  if (zoned) {
    page(IdentifyLog.ZONED, {
      [Zoned.CAPABILITIES]: Number(zoned.unrestrictedReads),
      [Zoned.MAX_OPEN]: zoned.maxOpenZones,
    });
  }
  setLe32(log, 0, 1);
  log.set([listed.length, ...listed], 8);
  return log;
}

/** Reads page 9. Undefined if the bytes are some other page. */
export function parseZonedInformation(page: Uint8Array): AtaZonedInformation | undefined {
  if (getByte(page, 2) !== IdentifyLog.ZONED) return undefined;
  return {
    unrestrictedReads: (getByte(page, Zoned.CAPABILITIES) & 1) !== 0,
    maxOpenZones: getLe32(page, Zoned.MAX_OPEN),
  };
}
