/** The self-test logs and the error logs (ACS-3, annex A). Each is a ring, with the number of its newest entry. */
import { getByte, getLe16, getLe32, getLe48, setLe16, setLe32, setLe48 } from "../bytes.js";
import { sealAtaPage } from "./checksum.js";
import { ATA_PAGE_BYTES } from "./commands.js";
import { fisCommand, fisControl, fisCount, fisDevice, fisError, fisFeatures, fisLba, fisStatus } from "./fis.js";

/** How a self-test stands or ended. */
export const AtaSelfTestStatus = {
  PASSED: 0,
  ABORTED: 1,
  INTERRUPTED: 2,
  FATAL_ERROR: 3,
  UNKNOWN_FAILURE: 4,
  ELECTRICAL_FAILURE: 5,
  SERVO_FAILURE: 6,
  READ_FAILURE: 7,
  HANDLING_DAMAGE: 8,
  IN_PROGRESS: 15,
} as const;

/** One entry of either self-test log. */
export interface AtaSelfTestEntry {
  /** One of SmartRoutine. */
  readonly routine: number;
  /** One of AtaSelfTestStatus. */
  readonly status: number;
  readonly remainingTenths: number;
  readonly powerOnHours: number;
  readonly checkpoint?: number | undefined;
  readonly failingLba?: number | undefined;
}

const VERSION = 1;
const NO_LBA = 2 ** 48 - 1;
const NO_LBA_32 = 2 ** 32 - 1;
const MAX_LBA_28 = 2 ** 28 - 1;
const MAX_ERROR_COUNT = 0xffff;

const SELF_TEST_RINGS = {
  smart: { start: 2, entryBytes: 24, slots: 21, newestAt: 508 },
  extended: { start: 4, entryBytes: 26, slots: 19, newestAt: 2 },
} as const;

/** Log 06h ("smart") or a one-page log 07h ("extended"), from entries with the newest first. */
export function buildSelfTestLog(form: "smart" | "extended", entries: readonly AtaSelfTestEntry[]): Uint8Array {
  const { start, entryBytes, slots, newestAt } = SELF_TEST_RINGS[form];
  const page = new Uint8Array(ATA_PAGE_BYTES);
  const kept = entries.slice(0, slots).reverse();
  page[0] = VERSION;
  page[newestAt] = kept.length;
  kept.forEach(({ routine, status, remainingTenths, powerOnHours, checkpoint = 0, failingLba = NO_LBA }, slot) => {
    const entry = page.subarray(start + slot * entryBytes);
    entry.set([routine, (status << 4) | remainingTenths]);
    setLe16(entry, 2, powerOnHours);
    entry[4] = checkpoint;
    if (form === "smart") setLe32(entry, 5, Math.min(failingLba, NO_LBA_32));
    else setLe48(entry, 5, failingLba);
  });
  sealAtaPage(page);
  return page;
}

/** The entries of log 06h ("smart") or of any number of pages of log 07h ("extended"), the newest first. */
export function parseSelfTestLog(form: "smart" | "extended", log: Uint8Array): AtaSelfTestEntry[] {
  const { start, entryBytes, slots, newestAt } = SELF_TEST_RINGS[form];
  const total = slots * Math.floor(log.length / ATA_PAGE_BYTES);
  const newest = form === "smart" ? getByte(log, newestAt) : getLe16(log, newestAt);
  const entries: AtaSelfTestEntry[] = [];
  for (let age = 0; age < total && newest > 0 && newest <= total; age++) {
    const slot = (newest - 1 - age + total) % total;
    const at = Math.floor(slot / slots) * ATA_PAGE_BYTES + start + (slot % slots) * entryBytes;
    const entry = log.subarray(at, at + entryBytes);
    if (entry.every((byte) => byte === 0)) continue;
    const status = getByte(entry, 1) >> 4;
    const [lba, none] = form === "smart" ? [getLe32(entry, 5), NO_LBA_32] : [getLe48(entry, 5), NO_LBA];
    const failed = status >= AtaSelfTestStatus.FATAL_ERROR && status <= AtaSelfTestStatus.HANDLING_DAMAGE;
    entries.push({
      routine: getByte(entry, 0),
      status,
      remainingTenths: getByte(entry, 1) & 0x0f,
      powerOnHours: getLe16(entry, 2),
      checkpoint: getByte(entry, 4),
      failingLba: failed && lba !== none ? lba : undefined,
    });
  }
  return entries;
}

/** One entry of either error log. */
export interface AtaErrorEntry {
  /** The Register FIS of the command that failed, and the one that ended it. */
  readonly command: Uint8Array;
  readonly result: Uint8Array;
  readonly sincePowerOnMs: number;
  readonly powerOnHours: number;
}

/** The length of log 03h in pages, and how many errors that holds. */
export const ExtendedErrorLog = { PAGES: 2, ENTRIES: 8 } as const;

const ACTIVE_OR_IDLE = 3;

/** Error number N is in slot N - 1, around the ring: readers check the count against the newest slot's number. */
function slotOf(errorNumber: number, slots: number): number {
  return (errorNumber - 1) % slots;
}

function lbaBytes(lba: number, order: readonly number[]): number[] {
  return order.map((index) => Math.floor(lba / 256 ** index) % 256);
}

/** Log 01h, from entries with the newest first and the number of errors that there have ever been. */
export function buildSummaryErrorLog(entries: readonly AtaErrorEntry[], errorCount: number): Uint8Array {
  const [slots, entryBytes, lastCommandAt, errorAt, countAt] = [5, 90, 48, 60, 452];
  // There is room for 28 bits of address, the top four of them in the Device register.
  const registers = (fis: Uint8Array): number[] => {
    const lba = Math.min(fisLba(fis), MAX_LBA_28);
    return [fisCount(fis), ...lbaBytes(lba, [0, 1, 2]), fisDevice(fis) | Math.floor(lba / 2 ** 24)];
  };
  const count = Math.min(errorCount, MAX_ERROR_COUNT);
  const page = new Uint8Array(ATA_PAGE_BYTES);
  page.set([VERSION, count > 0 ? slotOf(count, slots) + 1 : 0]);
  setLe16(page, countAt, count);
  entries.slice(0, Math.min(slots, count)).forEach(({ command, result, sincePowerOnMs, powerOnHours }, age) => {
    const entry = page.subarray(2 + slotOf(count - age, slots) * entryBytes);
    entry.set([fisControl(command), fisFeatures(command), ...registers(command), fisCommand(command)], lastCommandAt);
    setLe32(entry, lastCommandAt + 8, sincePowerOnMs);
    entry.set([0, fisError(result), ...registers(result), fisStatus(result)], errorAt);
    entry[errorAt + 27] = ACTIVE_OR_IDLE;
    setLe16(entry, errorAt + 28, powerOnHours);
  });
  sealAtaPage(page);
  return page;
}

/** Log 03h, from the same. */
export function buildExtendedErrorLog(entries: readonly AtaErrorEntry[], errorCount: number): Uint8Array {
  const [slotsPerPage, entryBytes, lastCommandAt, errorAt, countAt] = [4, 124, 72, 90, 500];
  const word = (value: number): number[] => [value & 0xff, value >> 8];
  // Each LBA register is followed by its upper half.
  const registers = (fis: Uint8Array): number[] => [
    ...word(fisCount(fis)),
    ...lbaBytes(fisLba(fis), [0, 3, 1, 4, 2, 5]),
    fisDevice(fis),
  ];
  const slots = ExtendedErrorLog.ENTRIES;
  const count = Math.min(errorCount, MAX_ERROR_COUNT);
  const log = new Uint8Array(ExtendedErrorLog.PAGES * ATA_PAGE_BYTES);
  entries.slice(0, Math.min(slots, count)).forEach(({ command, result, sincePowerOnMs, powerOnHours }, age) => {
    const slot = slotOf(count - age, slots);
    const page = log.subarray(Math.floor(slot / slotsPerPage) * ATA_PAGE_BYTES);
    const entry = page.subarray(4 + (slot % slotsPerPage) * entryBytes);
    entry.set(
      [fisControl(command), ...word(fisFeatures(command)), ...registers(command), fisCommand(command)],
      lastCommandAt,
    );
    setLe32(entry, lastCommandAt + 14, sincePowerOnMs);
    entry.set([0, fisError(result), ...registers(result), fisStatus(result)], errorAt);
    entry[errorAt + 31] = ACTIVE_OR_IDLE;
    setLe16(entry, errorAt + 32, powerOnHours);
  });
  for (let at = 0; at < log.length; at += ATA_PAGE_BYTES) {
    const page = log.subarray(at, at + ATA_PAGE_BYTES);
    page[0] = VERSION;
    setLe16(page, 2, count > 0 ? slotOf(count, slots) + 1 : 0);
    setLe16(page, countAt, count);
    sealAtaPage(page);
  }
  return log;
}
