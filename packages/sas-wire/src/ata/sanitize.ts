/** SANITIZE DEVICE (ACS-3, 7.36), whose arguments and results are all in registers. */
import { AtaCommand } from "./commands.js";
import { fisCount, fisFeatures, fisLba, setFisCount, setFisFeatures, setFisLba, writeLba48Fis } from "./fis.js";

/** The Features register. */
export const AtaSanitize = {
  STATUS: 0x00,
  CRYPTO_SCRAMBLE: 0x11,
  BLOCK_ERASE: 0x12,
  OVERWRITE: 0x14,
  FREEZE_LOCK: 0x20,
  ANTIFREEZE_LOCK: 0x40,
} as const;

/** Why the command was aborted: the low byte of the LBA of the ending FIS. */
export const AtaSanitizeError = { NOT_REPORTED: 0, UNSUCCESSFUL: 1, UNSUPPORTED: 2, FROZEN: 3, ANTIFREEZE: 4 } as const;

/** One SANITIZE DEVICE command. */
export interface AtaSanitizeRequest {
  /** One of AtaSanitize. */
  readonly action: number;
  /** With an operation: STATUS may clear its failure. With STATUS: do so. */
  readonly clearFailure?: boolean;
  /** For OVERWRITE: 32 bits, 1 to 16 passes, and whether each pass inverts the one before. */
  readonly pattern?: number;
  readonly passes?: number;
  readonly invert?: boolean;
}

/** What every successful SANITIZE DEVICE command returns. */
export interface AtaSanitizeStatus {
  readonly succeeded: boolean;
  readonly inProgress: boolean;
  readonly frozen: boolean;
  readonly antifreeze: boolean;
  /** In 65,536ths; FFFFh when nothing is in progress. */
  readonly progress: number;
}

/** Letters in the LBA, so that no stray command destroys a disk. */
const KEYS = new Map<number, number>([
  [AtaSanitize.CRYPTO_SCRAMBLE, 0x43727970],
  [AtaSanitize.BLOCK_ERASE, 0x426b4572],
  [AtaSanitize.FREEZE_LOCK, 0x46724c6b],
  [AtaSanitize.ANTIFREEZE_LOCK, 0x416e7469],
]);
const OVERWRITE_KEY = 0x4f57;
const LOW_LBA = 2 ** 32;
const Count = { CLEAR_FAILURE: 0x01, PASSES: 0x0f, FAILURE_MODE: 0x10, INVERT: 0x80 } as const;
const State = { SUCCEEDED: 0x8000, IN_PROGRESS: 0x4000, FROZEN: 0x2000, ANTIFREEZE: 0x1000 } as const;

function clearFailureBit(action: number): number {
  return action === AtaSanitize.STATUS ? Count.CLEAR_FAILURE : Count.FAILURE_MODE;
}

/** Makes `fis` a SANITIZE DEVICE command, with the key that its action needs. */
export function writeSanitizeFis(fis: Uint8Array, request: AtaSanitizeRequest): void {
  const { action, pattern = 0, passes = 1 } = request;
  const overwrite = action === AtaSanitize.OVERWRITE;
  const lba = overwrite ? OVERWRITE_KEY * LOW_LBA + (pattern >>> 0) : (KEYS.get(action) ?? 0);
  const how = overwrite ? (passes & Count.PASSES) | (request.invert ? Count.INVERT : 0) : 0;
  writeLba48Fis(fis, AtaCommand.SANITIZE_DEVICE, lba, how | (request.clearFailure ? clearFailureBit(action) : 0));
  setFisFeatures(fis, action);
}

/** Undefined if the action is unknown or its key is wrong. */
export function parseSanitizeFis(fis: Uint8Array): Required<AtaSanitizeRequest> | undefined {
  const [action, count, lba] = [fisFeatures(fis), fisCount(fis), fisLba(fis)];
  const keyed =
    action === AtaSanitize.OVERWRITE ? Math.floor(lba / LOW_LBA) === OVERWRITE_KEY : lba % LOW_LBA === KEYS.get(action);
  if (!keyed && action !== AtaSanitize.STATUS) return undefined;
  return {
    action,
    clearFailure: (count & clearFailureBit(action)) !== 0,
    pattern: lba % LOW_LBA,
    passes: count & Count.PASSES || 16,
    invert: (count & Count.INVERT) !== 0,
  };
}

/** Puts the status in an ending FIS. */
export function setSanitizeStatus(d2h: Uint8Array, status: AtaSanitizeStatus): void {
  const operation = (status.succeeded ? State.SUCCEEDED : 0) | (status.inProgress ? State.IN_PROGRESS : 0);
  setFisCount(d2h, operation | (status.frozen ? State.FROZEN : 0) | (status.antifreeze ? State.ANTIFREEZE : 0));
  setFisLba(d2h, status.progress);
}

/** Reads the status from an ending FIS. */
export function parseSanitizeStatus(d2h: Uint8Array): AtaSanitizeStatus {
  const has = (bit: number): boolean => (fisCount(d2h) & bit) !== 0;
  return {
    succeeded: has(State.SUCCEEDED),
    inProgress: has(State.IN_PROGRESS),
    frozen: has(State.FROZEN),
    antifreeze: has(State.ANTIFREEZE),
    progress: fisLba(d2h) % 0x10000,
  };
}

/** One of AtaSanitizeError, from the ending FIS of an aborted command. */
export function sanitizeErrorReason(d2h: Uint8Array): number {
  return fisLba(d2h) % 0x100;
}
