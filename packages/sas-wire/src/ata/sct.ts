/** SMART Command Transport (ACS-3, clause 8): a command is written to log E0h, and its data is read from log E1h. */
import { getByte, getLe16, setLe16 } from "../bytes.js";
import { ATA_PAGE_BYTES } from "./commands.js";
import { setFisCount, setFisLba } from "./fis.js";

/** The kinds of SCT command. */
export const SctAction = { ERROR_RECOVERY: 3, FEATURE_CONTROL: 4, DATA_TABLE: 5 } as const;

/** Function codes. Each action has its own. */
export const SctFunction = {
  SET: 1,
  GET: 2,
  GET_OPTIONS: 3,
  READ_TABLE: 1,
  SET_POWER_ON: 3,
  GET_POWER_ON: 4,
  RESTORE_DEFAULT: 5,
} as const;

/** What a command works on. Each action has its own. */
export const SctSelector = {
  READ_TIMER: 1,
  WRITE_TIMER: 2,
  WRITE_CACHE: 1,
  WRITE_REORDERING: 2,
  TEMPERATURE_INTERVAL: 3,
  TEMPERATURE_HISTORY: 2,
} as const;

/** The states of the write cache feature. */
export const SctWriteCache = { BY_SET_FEATURES: 1, FORCED_ON: 2, FORCED_OFF: 3 } as const;

/** Extended status codes. */
export const SctOutcome = {
  DONE: 0x00,
  INVALID_FUNCTION: 0x01,
  INVALID_RECOVERY_FUNCTION: 0x04,
  INVALID_RECOVERY_SELECTOR: 0x05,
  NO_COMMAND_FOR_DATA: 0x0b,
  INVALID_FEATURE_FUNCTION: 0x0c,
  INVALID_FEATURE: 0x0d,
  INVALID_FEATURE_STATE: 0x0e,
  INVALID_FEATURE_OPTIONS: 0x0f,
  INVALID_ACTION: 0x10,
  INVALID_TABLE: 0x11,
  DEVICE_FAILURE: 0xc000,
} as const;

/** What the device is doing, as SCT status says it. */
export const SctDeviceState = { ACTIVE: 0, STANDBY: 1, SELF_TEST: 3, COLLECTING: 4 } as const;

/** The words of an SCT command. */
export interface SctCommand {
  readonly action: number;
  readonly functionCode: number;
  readonly selector: number;
  readonly value: number;
  /** For a feature, 1 keeps its state over a hard reset. */
  readonly options: number;
}

/** The page to write to log E0h. */
export function buildSctCommand({ action, functionCode, selector, value, options }: SctCommand): Uint8Array {
  const page = new Uint8Array(ATA_PAGE_BYTES);
  for (const [index, word] of [action, functionCode, selector, value, options].entries())
    setLe16(page, index * 2, word);
  return page;
}

/** Reads the page that was written to log E0h. */
export function parseSctCommand(page: Uint8Array): SctCommand {
  const word = (index: number): number => getLe16(page, index * 2);
  return { action: word(0), functionCode: word(1), selector: word(2), value: word(3), options: word(4) };
}

/** Puts a command's answer, or its extended status if it failed, in the Count and LBA low registers. */
export function setSctAnswer(fis: Uint8Array, word: number): void {
  setFisCount(fis, word & 0xff);
  setFisLba(fis, word >> 8);
}

/** The temperatures that a device is meant for, and those that damage it. */
export interface TemperatureLimits {
  readonly minOperatingCelsius: number;
  readonly maxOperatingCelsius: number;
  readonly minCelsius: number;
  readonly maxCelsius: number;
}

/** What reading log E0h gives. */
export interface SctStatus {
  /** One of SctDeviceState. */
  readonly deviceState: number;
  /** The last command, and its SctOutcome. */
  readonly action: number;
  readonly functionCode: number;
  readonly outcome: number;
  readonly celsius: number;
  readonly lowestCelsius: number;
  readonly highestCelsius: number;
  readonly maxOperatingCelsius: number;
  /** One of SmartKey. */
  readonly smartKey: number;
}

const NO_TEMPERATURE = 0x80;
const TEMPERATURE_AT = 200;

/** A temperature as the signed byte that ATA's logs hold. */
export function ataTemperatureByte(celsius: number | undefined): number {
  return celsius === undefined ? NO_TEMPERATURE : Math.max(-127, Math.min(Math.round(celsius), 127)) & 0xff;
}

/** Log E0h. The extremes are given both for this power cycle and for the device's life. */
export function buildSctStatus(status: SctStatus): Uint8Array {
  const page = new Uint8Array(ATA_PAGE_BYTES);
  const [formatVersion, vendorVersion, level] = [3, 1, 1];
  setLe16(page, 0, formatVersion);
  setLe16(page, 2, vendorVersion);
  setLe16(page, 4, level);
  page[10] = status.deviceState;
  setLe16(page, 14, status.outcome);
  setLe16(page, 16, status.action);
  setLe16(page, 18, status.functionCode);
  const extremes = [status.lowestCelsius, status.highestCelsius];
  const temperatures = [status.celsius, ...extremes, ...extremes, status.maxOperatingCelsius];
  page.set(temperatures.map(ataTemperatureByte), TEMPERATURE_AT);
  setLe16(page, 214, status.smartKey);
  return page;
}

/** The current temperature in log E0h; undefined if the device has none to give. */
export function sctStatusCelsius(page: Uint8Array): number | undefined {
  const byte = getByte(page, TEMPERATURE_AT);
  return page.length <= TEMPERATURE_AT || byte === NO_TEMPERATURE ? undefined : (byte << 24) >> 24;
}

/** The temperature history table. `ring` has up to 478 samples, of which those not yet taken are undefined. */
export function buildTemperatureHistory(
  history: {
    readonly intervalMinutes: number;
    readonly ring: readonly (number | undefined)[];
    readonly newest: number;
  },
  limits: TemperatureLimits,
): Uint8Array {
  const page = new Uint8Array(ATA_PAGE_BYTES);
  const [formatVersion, samplingMinutes] = [2, 1];
  setLe16(page, 0, formatVersion);
  setLe16(page, 2, samplingMinutes);
  setLe16(page, 4, history.intervalMinutes);
  const { maxOperatingCelsius, maxCelsius, minOperatingCelsius, minCelsius } = limits;
  page.set([maxOperatingCelsius, maxCelsius, minOperatingCelsius, minCelsius].map(ataTemperatureByte), 6);
  setLe16(page, 30, history.ring.length);
  setLe16(page, 32, history.newest);
  page.set(Array.from(history.ring, ataTemperatureByte), 34);
  return page;
}
