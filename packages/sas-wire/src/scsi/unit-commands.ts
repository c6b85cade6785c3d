/** Commands that act on a logical unit as a whole: its power and its self-tests. */
import { getBe16, getByte } from "../bytes.js";

/** The POWER CONDITION field of START STOP UNIT. */
export const PowerCondition = {
  START_VALID: 0x0,
  ACTIVE: 0x1,
  IDLE: 0x2,
  STANDBY: 0x3,
  LU_CONTROL: 0x7,
  FORCE_IDLE_0: 0xa,
  FORCE_STANDBY_0: 0xb,
} as const;

/** The SELF-TEST CODE field of SEND DIAGNOSTIC. */
export const SelfTestCode = {
  NONE: 0,
  BACKGROUND_SHORT: 1,
  BACKGROUND_EXTENDED: 2,
  ABORT_BACKGROUND: 4,
  FOREGROUND_SHORT: 5,
  FOREGROUND_EXTENDED: 6,
} as const;

/** The fields of START STOP UNIT. `start` and `loadOrEject` count only with the condition START_VALID. */
export interface StartStop {
  readonly immediate: boolean;
  readonly powerCondition: number;
  readonly modifier: number;
  readonly noFlush: boolean;
  readonly loadOrEject: boolean;
  readonly start: boolean;
}

/** The fields of SEND DIAGNOSTIC. */
export interface SendDiagnostic {
  readonly selfTestCode: number;
  /** The SELFTEST bit: run the default self-test. */
  readonly defaultSelfTest: boolean;
  readonly listBytes: number;
}

/** Reads a START STOP UNIT CDB. */
export function parseStartStop(cdb: Uint8Array): StartStop {
  const flags = getByte(cdb, 4);
  return {
    immediate: (getByte(cdb, 1) & 0x01) !== 0,
    powerCondition: flags >> 4,
    modifier: getByte(cdb, 3) & 0x0f,
    noFlush: (flags & 0x04) !== 0,
    loadOrEject: (flags & 0x02) !== 0,
    start: (flags & 0x01) !== 0,
  };
}

/** Reads a SEND DIAGNOSTIC CDB. */
export function parseSendDiagnostic(cdb: Uint8Array): SendDiagnostic {
  const flags = getByte(cdb, 1);
  return { selfTestCode: flags >> 5, defaultSelfTest: (flags & 0x04) !== 0, listBytes: getBe16(cdb, 3) };
}
