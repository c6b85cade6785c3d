/** IDENTIFY DEVICE data (ACS-3, 7.12.7): 256 little-endian words, whose strings have each pair of bytes swapped. */
import { getByte, getLe32, getLe48, setLe16, setLe32, setLe48 } from "../bytes.js";
import type { LinkRate } from "../cable/ports.js";
import { LINK_RATES } from "../cable/ports.js";
import { ataPageIsIntact, sealAtaPage } from "./checksum.js";
import { ATA_PAGE_BYTES, AtaTransferMode } from "./commands.js";
import { setBits, Word, word } from "./identify-words.js";

/** Each yes-or-no fact: its bit, the word that is read for it, and any word that repeats it. */
const FLAGS: Readonly<Record<AtaFlag, readonly [bit: number, word: number, ...repeats: number[]]>> = {
  removable: [7, Word.GENERAL],
  dma: [8, Word.CAPABILITIES],
  zeroesAfterTrim: [5, Word.ADDITIONAL],
  deterministicTrim: [14, Word.ADDITIONAL],
  settingsPreservation: [6, Word.SATA_SUPPORTED],
  settingsPreservationEnabled: [6, Word.SATA_ENABLED],
  smart: [0, Word.SUPPORTED_1],
  smartEnabled: [0, Word.ENABLED_1],
  powerManagement: [3, Word.SUPPORTED_1, Word.ENABLED_1],
  writeCache: [5, Word.SUPPORTED_1],
  writeCacheEnabled: [5, Word.ENABLED_1],
  lookAhead: [6, Word.SUPPORTED_1],
  lookAheadEnabled: [6, Word.ENABLED_1],
  mediaStatus: [4, Word.SUPPORTED_2, Word.ENABLED_2],
  lba48: [10, Word.SUPPORTED_2, Word.ENABLED_2],
  flushCache: [12, Word.SUPPORTED_2, Word.ENABLED_2],
  flushCacheExt: [13, Word.SUPPORTED_2, Word.ENABLED_2],
  smartErrorLog: [0, Word.SUPPORTED_3, Word.ENABLED_3],
  smartSelfTest: [1, Word.SUPPORTED_3, Word.ENABLED_3],
  generalPurposeLogging: [5, Word.SUPPORTED_3, Word.ENABLED_3],
  fua: [6, Word.SUPPORTED_3, Word.ENABLED_3],
  writeUncorrectable: [2, Word.SUPPORTED_4, Word.ENABLED_4],
  readLogDma: [3, Word.SUPPORTED_4, Word.ENABLED_4],
  trim: [0, Word.DATA_SET_MANAGEMENT],
  trustedComputing: [0, Word.TRUSTED_COMPUTING],
  sanitize: [12, Word.MULTIPLE],
  sanitizeCryptoScramble: [13, Word.MULTIPLE],
  sanitizeOverwrite: [14, Word.MULTIPLE],
  sanitizeBlockErase: [15, Word.MULTIPLE],
  phyEventCounters: [10, Word.SATA_CAPABILITIES],
  security: [1, Word.SUPPORTED_1],
  securityEnabled: [1, Word.ENABLED_1],
  securityLocked: [2, Word.SECURITY],
  securityFrozen: [3, Word.SECURITY],
  securityAttemptsExceeded: [4, Word.SECURITY],
  enhancedSecurityErase: [5, Word.SECURITY],
  securityMaximum: [8, Word.SECURITY],
  sanitizeAntifreeze: [10, Word.MULTIPLE],
  writeBuffer: [12, Word.SUPPORTED_1, Word.ENABLED_1],
  readBuffer: [13, Word.SUPPORTED_1, Word.ENABLED_1],
  downloadMicrocode: [0, Word.SUPPORTED_2, Word.ENABLED_2],
  segmentedMicrocode: [4, Word.SUPPORTED_4, Word.ENABLED_4],
  advancedPowerManagement: [3, Word.SUPPORTED_2],
  advancedPowerManagementEnabled: [3, Word.ENABLED_2],
  sct: [0, Word.SCT],
  sctErrorRecovery: [3, Word.SCT],
  sctFeatureControl: [4, Word.SCT],
  sctDataTables: [5, Word.SCT],
};

/** A feature that a device has, or has switched on. */
export type AtaFlag =
  | "removable"
  | "dma"
  | "zeroesAfterTrim"
  | "deterministicTrim"
  | "settingsPreservation"
  | "settingsPreservationEnabled"
  | "smart"
  | "smartEnabled"
  | "powerManagement"
  | "writeCache"
  | "writeCacheEnabled"
  | "lookAhead"
  | "lookAheadEnabled"
  | "mediaStatus"
  | "lba48"
  | "flushCache"
  | "flushCacheExt"
  | "smartErrorLog"
  | "smartSelfTest"
  | "generalPurposeLogging"
  | "fua"
  | "writeUncorrectable"
  | "readLogDma"
  | "trim"
  | "trustedComputing"
  | "sanitize"
  | "sanitizeCryptoScramble"
  | "sanitizeOverwrite"
  | "sanitizeBlockErase"
  | "phyEventCounters"
  | "security"
  | "securityEnabled"
  | "securityLocked"
  | "securityFrozen"
  | "securityAttemptsExceeded"
  | "enhancedSecurityErase"
  | "securityMaximum"
  | "sanitizeAntifreeze"
  | "writeBuffer"
  | "readBuffer"
  | "downloadMicrocode"
  | "segmentedMicrocode"
  | "advancedPowerManagement"
  | "advancedPowerManagementEnabled"
  | "sct"
  | "sctErrorRecovery"
  | "sctFeatureControl"
  | "sctDataTables";

// Object.keys forgets the type of the keys.
const FLAG_NAMES = Object.keys(FLAGS) as AtaFlag[];

/** What IDENTIFY DEVICE says of a disk. */
export interface AtaIdentity {
  readonly model: string;
  readonly serial: string;
  readonly firmware: string;
  /** 16 hexadecimal digits. */
  readonly wwn: string | undefined;
  readonly sectors: number;
  readonly logicalSectorBytes: number;
  /** A physical sector holds 2 to this power logical ones. */
  readonly physicalSectorExponent: number;
  /** Where LBA 0 lies in its physical sector, in logical sectors. */
  readonly alignmentOffset: number;
  /** 0 without NCQ. */
  readonly queueDepth: number;
  /** Revolutions a minute; 1 for solid state, 0 if not reported. */
  readonly rotationRate: number;
  /** Coded as in SCSI's Block Device Characteristics page. */
  readonly formFactor: number;
  /** Sectors in one data block of READ and WRITE MULTIPLE: the most allowed, and the current setting. */
  readonly maxMultiple: number;
  readonly multiple: number;
  /** The selected DMA mode as SET TRANSFER MODE codes it, or 0. */
  readonly dmaMode: number;
  /** The most 512-byte pages of ranges in one TRIM; 0 if not reported. */
  readonly maxTrimPages: number;
  readonly maxRate: LinkRate | undefined;
  readonly currentRate: LinkRate | undefined;
  readonly flags: ReadonlySet<AtaFlag>;
  /** From 1 to 254, while advanced power management is on. */
  readonly apmLevel?: number | undefined;
  /** The number that came with the master password, with the Security feature set. */
  readonly masterIdentifier?: number | undefined;
}

/** The fastest modes that `buildIdentifyDevice` advertises. */
export const AtaFastestMode = { PIO: 4, MULTIWORD_DMA: 2, ULTRA_DMA: 6 } as const;

/** The largest segment of DOWNLOAD MICROCODE that `buildIdentifyDevice` advertises, in pages of 512 bytes. */
const MAX_MICROCODE_SEGMENT_PAGES = 128;

/** Bits 15:14 of a word that holds valid data are 01b. */
const VALID = 0x4000;
const NCQ = 0x0100;
const HAS_WWN = 0x0100;
const MULTIPLE_VALID = 0x0100;
const HAS_WORDS_119_120 = 0x8000;
const SEVERAL_PER_PHYSICAL = 0x2000;
const LONG_LOGICAL = 0x1000;
const ZONED_CAPABILITIES = 0x0003;
const HAS_EXTENDED_SECTORS = 0x0008;
const SECURITY_SUPPORTED = 0x0001;
const SECURITY_ENABLED = 0x0002;
const HAS_CHECKSUM = 0xa5;
const MAX_SECTORS_28 = 0x0fffffff;

function isValid(value: number): boolean {
  return (value & 0xc000) === VALID;
}

function validWord(data: Uint8Array, index: number): number {
  return isValid(word(data, index)) ? word(data, index) : 0;
}

function textCodes(data: Uint8Array, index: number, length: number): number[] {
  return Array.from({ length }, (_, at) => getByte(data, index * 2 + (at ^ 1)));
}

function getText(data: Uint8Array, index: number, length: number): string {
  const codes = textCodes(data, index, length);
  return String.fromCharCode(...codes.map((code) => (code < 0x20 || code > 0x7e ? 0x20 : code))).trim();
}

function setText(data: Uint8Array, index: number, length: number, text: string): void {
  const padded = text.replace(/[^ -~]/g, "?").padEnd(length);
  for (let at = 0; at < length; at++) data[index * 2 + (at ^ 1)] = padded.charCodeAt(at);
}

/** The 512 bytes that describe a SATA disk, with their checksum. */
export function buildIdentifyDevice(disk: AtaIdentity): Uint8Array {
  const data = new Uint8Array(ATA_PAGE_BYTES);
  const add = (index: number, bits: number): void => setLe16(data, index * 2, word(data, index) | bits);
  const modes = (index: number, base: number, fastest: number): void => {
    const selected = disk.dmaMode - base;
    add(index, ((2 << fastest) - 1) | (selected >= 0 && selected <= fastest ? 0x100 << selected : 0));
  };

  add(Word.SPECIFIC_CONFIGURATION, 0xc837); // spins up by itself, and this data is complete
  setText(data, Word.SERIAL, 20, disk.serial);
  setText(data, Word.FIRMWARE, 8, disk.firmware);
  setText(data, Word.MODEL, 40, disk.model);
  add(Word.MAX_MULTIPLE, 0x8000 | disk.maxMultiple);
  add(Word.MULTIPLE, disk.multiple > 0 ? MULTIPLE_VALID | disk.multiple : 0);
  add(Word.CAPABILITIES, 0x2e00); // standard standby timer values, IORDY, LBA
  add(Word.VALIDITY, 0x0006); // words 64 to 70, and 88
  add(Word.PIO_MODES, 0x0003); // modes 3 and 4
  for (let index = 0; index < 4; index++) add(Word.CYCLE_TIMES + index, 120);
  if (disk.flags.has("dma")) {
    modes(Word.MULTIWORD_DMA, AtaTransferMode.MULTIWORD_DMA, AtaFastestMode.MULTIWORD_DMA);
    modes(Word.ULTRA_DMA, AtaTransferMode.ULTRA_DMA, AtaFastestMode.ULTRA_DMA);
  }
  add(Word.MAJOR_VERSION, 0x07f0); // ATA/ATAPI-4 to ACS-3
  add(Word.TRANSPORT_VERSION, 0x103f); // serial, up to SATA 3.0
  add(Word.ENABLED_2, HAS_WORDS_119_120);
  for (const index of [
    Word.TRUSTED_COMPUTING,
    Word.MORE_CAPABILITIES,
    Word.SUPPORTED_2,
    Word.SUPPORTED_3,
    Word.ENABLED_3,
    Word.SUPPORTED_4,
    Word.ENABLED_4,
    Word.SECTOR_SIZES,
  ]) {
    add(index, VALID);
  }

  setLe32(data, Word.SECTORS_28 * 2, Math.min(disk.sectors, MAX_SECTORS_28));
  if (disk.flags.has("lba48")) setLe48(data, Word.SECTORS_48 * 2, disk.sectors);
  if (disk.physicalSectorExponent > 0) {
    add(Word.SECTOR_SIZES, SEVERAL_PER_PHYSICAL | disk.physicalSectorExponent);
    add(Word.ALIGNMENT, VALID | disk.alignmentOffset);
  }
  if (disk.logicalSectorBytes > 512) {
    add(Word.SECTOR_SIZES, LONG_LOGICAL);
    setLe32(data, Word.SECTOR_WORDS * 2, disk.logicalSectorBytes / 2);
  }

  if (disk.queueDepth > 0) {
    add(Word.QUEUE_DEPTH, disk.queueDepth - 1);
    add(Word.SATA_CAPABILITIES, NCQ);
  }
  if (disk.maxRate) add(Word.SATA_CAPABILITIES, (4 << LINK_RATES.indexOf(disk.maxRate)) - 2);
  if (disk.currentRate) add(Word.SATA_RATE, (LINK_RATES.indexOf(disk.currentRate) + 1) << 1);
  if (disk.wwn !== undefined) {
    add(Word.SUPPORTED_3, HAS_WWN);
    add(Word.ENABLED_3, HAS_WWN);
    for (let part = 0; part < 4; part++)
      add(Word.WWN + part, Number.parseInt(disk.wwn.slice(part * 4, part * 4 + 4), 16));
  }
  add(Word.MAX_TRIM_PAGES, disk.maxTrimPages);
  add(Word.FORM_FACTOR, disk.formFactor);
  add(Word.ROTATION_RATE, disk.rotationRate);
  for (const flag of disk.flags) {
    const [bit, ...words] = FLAGS[flag];
    for (const index of words) add(index, 1 << bit);
  }
  if (disk.flags.has("security")) add(Word.ERASE_TIME, 1); // two minutes, the least that can be said
  if (disk.flags.has("enhancedSecurityErase")) add(Word.ENHANCED_ERASE_TIME, 1);
  if (disk.flags.has("segmentedMicrocode")) {
    add(Word.MIN_MICROCODE_PAGES, 1);
    add(Word.MAX_MICROCODE_PAGES, MAX_MICROCODE_SEGMENT_PAGES);
  }
  return finish(data, disk);
}

function finish(data: Uint8Array, { flags, apmLevel, masterIdentifier }: AtaIdentity): Uint8Array {
  const security =
    (flags.has("security") ? SECURITY_SUPPORTED : 0) | (flags.has("securityEnabled") ? SECURITY_ENABLED : 0);
  setBits(data, Word.SECURITY, SECURITY_SUPPORTED | SECURITY_ENABLED, security);
  if (apmLevel !== undefined) setBits(data, Word.APM_LEVEL, 0xff, apmLevel);
  if (masterIdentifier !== undefined) setLe16(data, Word.MASTER_IDENTIFIER * 2, masterIdentifier);
  data[Word.INTEGRITY * 2] = HAS_CHECKSUM;
  sealAtaPage(data);
  return data;
}

/** A copy of a real drive's data that says what `disk` says. Only the words that disagree change, and the checksum. */
export function patchIdentifyDevice(original: Uint8Array, disk: AtaIdentity): Uint8Array {
  const data = new Uint8Array(ATA_PAGE_BYTES);
  data.set(original.subarray(0, ATA_PAGE_BYTES));
  const [was, built] = [parseIdentifyDevice(data), buildIdentifyDevice(disk)];
  const take = (index: number, words: number, mask = 0xffff): void => {
    for (let at = index; at < index + words; at++) setBits(data, at, mask, word(built, at));
  };
  const differs = (...keys: (keyof AtaIdentity)[]): boolean => keys.some((key) => was[key] !== disk[key]);

  if (differs("serial")) take(Word.SERIAL, 10);
  if (differs("firmware")) take(Word.FIRMWARE, 4);
  if (differs("model")) take(Word.MODEL, 20);
  if (differs("wwn")) {
    take(Word.WWN, 4);
    take(Word.SUPPORTED_3, 1, HAS_WWN);
    take(Word.ENABLED_3, 1, HAS_WWN);
  }
  if (differs("sectors") || was.flags.has("lba48") !== disk.flags.has("lba48")) {
    take(Word.SECTORS_28, 2);
    take(Word.SECTORS_48, 4);
    if (word(data, Word.ADDITIONAL) & HAS_EXTENDED_SECTORS) setLe48(data, Word.EXTENDED_SECTORS * 2, disk.sectors);
  }
  if (differs("logicalSectorBytes", "physicalSectorExponent")) {
    take(Word.SECTOR_SIZES, 1);
    take(Word.SECTOR_WORDS, 2);
  }
  if (differs("queueDepth")) {
    take(Word.QUEUE_DEPTH, 1);
    take(Word.SATA_CAPABILITIES, 1, NCQ);
  }
  if (differs("rotationRate")) take(Word.ROTATION_RATE, 1);
  if (differs("formFactor")) take(Word.FORM_FACTOR, 1);
  if (differs("maxMultiple")) take(Word.MAX_MULTIPLE, 1, 0x00ff);
  if (differs("multiple")) take(Word.MULTIPLE, 1, MULTIPLE_VALID | 0xff);
  if (differs("dmaMode")) {
    take(Word.MULTIWORD_DMA, 1, 0xff00);
    take(Word.ULTRA_DMA, 1, 0xff00);
  }
  if (was.currentRate && differs("currentRate")) take(Word.SATA_RATE, 1, 0x000e);
  for (const flag of FLAG_NAMES) {
    const [bit, ...words] = FLAGS[flag];
    if (was.flags.has(flag) !== disk.flags.has(flag)) for (const index of words) take(index, 1, 1 << bit);
  }
  return finish(data, disk);
}

/** False if the data is short, or has a checksum and it is wrong. */
export function identifyDeviceIsIntact(data: Uint8Array): boolean {
  return data.length >= ATA_PAGE_BYTES && (getByte(data, Word.INTEGRITY * 2) !== HAS_CHECKSUM || ataPageIsIntact(data));
}

/** The word whose top bits say whether another word's flags mean anything. */
const VOUCHED_FOR_BY = new Map<number, number>([
  [Word.SUPPORTED_1, Word.SUPPORTED_2],
  [Word.SUPPORTED_2, Word.SUPPORTED_2],
  [Word.SUPPORTED_3, Word.SUPPORTED_3],
  [Word.ENABLED_1, Word.ENABLED_3],
  [Word.ENABLED_2, Word.ENABLED_3],
  [Word.SUPPORTED_4, Word.SUPPORTED_4],
]);

function hasFlag(data: Uint8Array, flag: AtaFlag): boolean {
  const [bit, index] = FLAGS[flag];
  const voucher = VOUCHED_FOR_BY.get(index);
  return (voucher === undefined || isValid(word(data, voucher))) && (word(data, index) & (1 << bit)) !== 0;
}

function selectedMode(data: Uint8Array, index: number, base: number): number {
  const selected = word(data, index) >>> 8;
  return selected ? base + 31 - Math.clz32(selected) : 0;
}

/** Reads any bytes without throwing; `identifyDeviceIsIntact` says whether to believe them. */
export function parseIdentifyDevice(data: Uint8Array): AtaIdentity {
  const flags = new Set(FLAG_NAMES.filter((flag) => hasFlag(data, flag)));
  const sizes = validWord(data, Word.SECTOR_SIZES);
  const sata = word(data, Word.SATA_CAPABILITIES) === 0xffff ? 0 : word(data, Word.SATA_CAPABILITIES);
  const multiple = word(data, Word.MULTIPLE);
  const wwn = [0, 1, 2, 3]
    .map((part) =>
      word(data, Word.WWN + part)
        .toString(16)
        .padStart(4, "0"),
    )
    .join("");
  return {
    model: getText(data, Word.MODEL, 40),
    serial: getText(data, Word.SERIAL, 20),
    firmware: getText(data, Word.FIRMWARE, 8),
    wwn: validWord(data, Word.ENABLED_3) & HAS_WWN ? wwn : undefined,
    sectors: flags.has("lba48") ? getLe48(data, Word.SECTORS_48 * 2) : getLe32(data, Word.SECTORS_28 * 2),
    logicalSectorBytes: sizes & LONG_LOGICAL ? getLe32(data, Word.SECTOR_WORDS * 2) * 2 : 512,
    physicalSectorExponent: sizes & SEVERAL_PER_PHYSICAL ? sizes & 0x0f : 0,
    alignmentOffset: validWord(data, Word.ALIGNMENT) & 0x3fff,
    queueDepth: sata & NCQ ? (word(data, Word.QUEUE_DEPTH) & 0x1f) + 1 : 0,
    rotationRate: word(data, Word.ROTATION_RATE),
    formFactor: word(data, Word.FORM_FACTOR) & 0x0f,
    maxMultiple: word(data, Word.MAX_MULTIPLE) & 0xff,
    multiple: multiple & MULTIPLE_VALID ? multiple & 0xff : 0,
    dmaMode:
      selectedMode(data, Word.ULTRA_DMA, AtaTransferMode.ULTRA_DMA) ||
      selectedMode(data, Word.MULTIWORD_DMA, AtaTransferMode.MULTIWORD_DMA),
    maxTrimPages: word(data, Word.MAX_TRIM_PAGES),
    maxRate: LINK_RATES.filter((_, index) => sata & (2 << index)).at(-1),
    currentRate: sata ? LINK_RATES[((word(data, Word.SATA_RATE) >>> 1) & 7) - 1] : undefined,
    flags,
    apmLevel: flags.has("advancedPowerManagementEnabled") ? word(data, Word.APM_LEVEL) & 0xff : undefined,
    masterIdentifier: (flags.has("security") && word(data, Word.MASTER_IDENTIFIER)) || undefined,
  };
}

/** The strings in reading order and with the drive's own padding, which SAT keeps in the names that it makes. */
export function parseIdentifyStrings(data: Uint8Array): { serial: string; firmware: string; model: string } {
  const text = (index: number, length: number): string =>
    String.fromCharCode(...textCodes(data, index, length).map((code) => code || 0x20));
  return { serial: text(Word.SERIAL, 20), firmware: text(Word.FIRMWARE, 8), model: text(Word.MODEL, 40) };
}

/** Whether a password keeps the drive from its medium. */
export function identifySaysLocked(data: Uint8Array): boolean {
  return (word(data, Word.SECURITY) & SECURITY_SUPPORTED) !== 0 && hasFlag(data, "securityLocked");
}

/** Whether the drive claims zones that are host-aware or device-managed. Host-managed ones are not in this data. */
export function identifySaysZonesAreOptional(data: Uint8Array): boolean {
  return (word(data, Word.ADDITIONAL) & ZONED_CAPABILITIES) !== 0;
}
