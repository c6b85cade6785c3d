/** The SMART feature set (ACS-3, 7.48), and the attribute tables that the standard leaves to vendors and all share. */
import { getByte, getLe16, getLe48, setLe16, setLe48 } from "../bytes.js";
import { sealAtaPage } from "./checksum.js";
import { ATA_PAGE_BYTES, AtaCommand } from "./commands.js";
import { fisCount, fisLba, setFisCount, setFisFeatures, setFisLba, writeCommandFis } from "./fis.js";

/** Subcommands, which go in the Features register. */
export const SmartFeature = {
  READ_DATA: 0xd0,
  READ_THRESHOLDS: 0xd1,
  AUTOSAVE: 0xd2,
  SAVE_ATTRIBUTES: 0xd3,
  EXECUTE_OFFLINE_IMMEDIATE: 0xd4,
  READ_LOG: 0xd5,
  WRITE_LOG: 0xd6,
  ENABLE: 0xd8,
  DISABLE: 0xd9,
  RETURN_STATUS: 0xda,
  AUTOMATIC_OFFLINE: 0xdb,
} as const;

/** What EXECUTE OFF-LINE IMMEDIATE is to do. A captive test ends before its command does. */
export const SmartRoutine = {
  COLLECT: 0x00,
  SHORT: 0x01,
  EXTENDED: 0x02,
  CONVEYANCE: 0x03,
  SELECTIVE: 0x04,
  ABORT: 0x7f,
  SHORT_CAPTIVE: 0x81,
  EXTENDED_CAPTIVE: 0x82,
  CONVEYANCE_CAPTIVE: 0x83,
  SELECTIVE_CAPTIVE: 0x84,
} as const;

/** The Count register of AUTOSAVE and AUTOMATIC OFFLINE. */
export const SmartSwitch = { OFF: 0x00, AUTOSAVE_ON: 0xf1, AUTOMATIC_OFFLINE_ON: 0xf8 } as const;

/** How off-line data collection stands. */
export const SmartCollection = { NEVER_STARTED: 0, COMPLETED: 2, IN_PROGRESS: 3, ABORTED: 5 } as const;

/** How many attributes SMART data has room for. */
export const MAX_SMART_ATTRIBUTES = 30;

/** What SMART data says after the attributes. */
export interface SmartActivity {
  /** One of SmartCollection. */
  readonly collection: number;
  readonly collectionSeconds: number;
  readonly collectsAutomatically: boolean;
  /** One of AtaSelfTestStatus. */
  readonly selfTestStatus: number;
  readonly remainingTenths: number;
  /** Undefined without self-tests. */
  readonly selfTestMinutes: Readonly<Record<"short" | "extended" | "conveyance", number>> | undefined;
  readonly logsErrors: boolean;
}

/** LBA high and mid: what every SMART command carries and a healthy drive returns, and what a failing one returns. */
export const SmartKey = { NORMAL: 0xc24f, THRESHOLD_EXCEEDED: 0x2cf4 } as const;

/** One row of the attribute and threshold tables. */
export interface SmartAttribute {
  readonly id: number;
  /** Bit 0 says that reaching the threshold predicts a failure. */
  readonly flags: number;
  readonly value: number;
  readonly worst: number;
  readonly threshold: number;
  readonly raw: number;
  /** The byte after the raw value. It is reserved, but some makers use it as a seventh. */
  readonly rawTop?: number;
}

const REVISION = 0x10;
const TABLE_START = 2;
const ENTRY_BYTES = 12;

/** Within an entry. The threshold is in a table of its own. */
const Entry = { ID: 0, FLAGS: 1, THRESHOLD: 1, VALUE: 3, WORST: 4, RAW: 5, RAW_TOP: 11 } as const;

const Offset = {
  COLLECTION: 362,
  SELF_TEST: 363,
  COLLECTION_SECONDS: 364,
  OFFLINE_CAPABILITY: 367,
  CAPABILITY: 368,
  ERROR_LOGGING: 370,
  SHORT_MINUTES: 372,
  EXTENDED_MINUTES: 373,
  CONVEYANCE_MINUTES: 374,
  EXTENDED_MINUTES_WORD: 375,
} as const;
const Offline = {
  IMMEDIATE: 0x01,
  AUTOMATIC: 0x02,
  SURFACE_SCAN: 0x08,
  SELF_TEST: 0x10,
  CONVEYANCE: 0x20,
  SELECTIVE: 0x40,
} as const;
const COLLECTS_AUTOMATICALLY = 0x80;
const SAVES_BEFORE_STANDBY_AND_AUTOSAVES = 0x03;

/** Makes `fis` a SMART command. `argument` is a SmartRoutine or a log's address, and `count` a number of pages. */
export function writeSmartFis(fis: Uint8Array, feature: number, argument = 0, count = 0): void {
  writeCommandFis(fis, AtaCommand.SMART);
  setFisFeatures(fis, feature);
  setFisLba(fis, SmartKey.NORMAL * 256 + argument);
  setFisCount(fis, count);
}

/** The last two arguments of `writeSmartFis`. */
export function parseSmartFis(fis: Uint8Array): { argument: number; count: number } {
  return { argument: fisLba(fis) % 256, count: fisCount(fis) & 0xff };
}

/** One of SmartKey, in a command or its answer. */
export function smartKey(fis: Uint8Array): number {
  return Math.floor(fisLba(fis) / 256) % 0x10000;
}

/** Puts one of SmartKey in an ending FIS. */
export function setSmartKey(fis: Uint8Array, key: number): void {
  setFisLba(fis, key * 256);
}

function buildTable(
  attributes: readonly SmartAttribute[],
  fill: (entry: Uint8Array, attribute: SmartAttribute) => void,
): Uint8Array {
  const page = new Uint8Array(ATA_PAGE_BYTES);
  setLe16(page, 0, REVISION);
  attributes.slice(0, MAX_SMART_ATTRIBUTES).forEach((attribute, index) => {
    const entry = page.subarray(TABLE_START + index * ENTRY_BYTES);
    entry[Entry.ID] = attribute.id;
    fill(entry, attribute);
  });
  return page;
}

/** The answer to SMART READ DATA. */
export function buildSmartData(attributes: readonly SmartAttribute[], activity: SmartActivity): Uint8Array {
  const page = buildTable(attributes, (entry, { flags, value, worst, raw, rawTop = 0 }) => {
    setLe16(entry, Entry.FLAGS, flags);
    entry[Entry.VALUE] = value;
    entry[Entry.WORST] = worst;
    setLe48(entry, Entry.RAW, raw);
    entry[Entry.RAW_TOP] = rawTop;
  });
  const minutes = activity.selfTestMinutes;
  page[Offset.COLLECTION] = activity.collection | (activity.collectsAutomatically ? COLLECTS_AUTOMATICALLY : 0);
  page[Offset.SELF_TEST] = (activity.selfTestStatus << 4) | activity.remainingTenths;
  setLe16(page, Offset.COLLECTION_SECONDS, activity.collectionSeconds);
  page[Offset.OFFLINE_CAPABILITY] =
    Offline.IMMEDIATE |
    Offline.AUTOMATIC |
    Offline.SURFACE_SCAN |
    (minutes ? Offline.SELF_TEST | Offline.CONVEYANCE | Offline.SELECTIVE : 0);
  setLe16(page, Offset.CAPABILITY, SAVES_BEFORE_STANDBY_AND_AUTOSAVES);
  page[Offset.ERROR_LOGGING] = Number(activity.logsErrors);
  if (minutes) {
    page[Offset.SHORT_MINUTES] = minutes.short;
    page[Offset.EXTENDED_MINUTES] = Math.min(minutes.extended, 0xff);
    page[Offset.CONVEYANCE_MINUTES] = minutes.conveyance;
    setLe16(page, Offset.EXTENDED_MINUTES_WORD, minutes.extended);
  }
  sealAtaPage(page);
  return page;
}

/** What SMART data says of self-tests. `status` is one of AtaSelfTestStatus. */
export function parseSmartSelfTest(data: Uint8Array): {
  status: number;
  remainingTenths: number;
  extendedMinutes: number;
} {
  const byte = getByte(data, Offset.SELF_TEST);
  const minutes = getByte(data, Offset.EXTENDED_MINUTES);
  return {
    status: byte >> 4,
    remainingTenths: byte & 0x0f,
    extendedMinutes: minutes === 0xff ? getLe16(data, Offset.EXTENDED_MINUTES_WORD) : minutes,
  };
}

/** The answer to SMART READ THRESHOLDS. */
export function buildSmartThresholds(attributes: readonly SmartAttribute[]): Uint8Array {
  const page = buildTable(attributes, (entry, { threshold }) => entry.set([threshold], Entry.THRESHOLD));
  sealAtaPage(page);
  return page;
}

function usedEntries(page: Uint8Array): Uint8Array[] {
  return Array.from({ length: MAX_SMART_ATTRIBUTES }, (_, index) =>
    page.subarray(TABLE_START + index * ENTRY_BYTES),
  ).filter((entry) => getByte(entry, Entry.ID) !== 0);
}

/** The attributes in SMART data. One that `thresholds` does not list gets a threshold of 0. */
export function parseSmartAttributes(data: Uint8Array, thresholds: Uint8Array = new Uint8Array(0)): SmartAttribute[] {
  const limits = new Map(
    usedEntries(thresholds).map((entry) => [getByte(entry, Entry.ID), getByte(entry, Entry.THRESHOLD)]),
  );
  return usedEntries(data).map((entry) => ({
    id: getByte(entry, Entry.ID),
    flags: getLe16(entry, Entry.FLAGS),
    value: getByte(entry, Entry.VALUE),
    worst: getByte(entry, Entry.WORST),
    threshold: limits.get(getByte(entry, Entry.ID)) ?? 0,
    raw: getLe48(entry, Entry.RAW),
    rawTop: getByte(entry, Entry.RAW_TOP),
  }));
}
