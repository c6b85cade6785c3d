import { getBe32, getByte, setBe16 } from "../bytes.js";

/** Mode page codes. */
export const ModePageCode = {
  ERROR_RECOVERY: 0x01,
  DISCONNECT_RECONNECT: 0x02,
  CACHING: 0x08,
  CONTROL: 0x0a,
  PROTOCOL_PORT: 0x19,
  POWER_CONDITION: 0x1a,
  INFORMATIONAL_EXCEPTIONS: 0x1c,
  ALL: 0x3f,
} as const;

/** Where one bit lives in a mode page that is not a subpage. */
export interface ModeFlag {
  readonly page: number;
  readonly byte: number;
  readonly mask: number;
}

/** Bits of the mode pages, by the standard's names. */
export const ModeFlag = {
  /** Reallocate a bad block when it is written. */
  AWRE: { page: ModePageCode.ERROR_RECOVERY, byte: 2, mask: 0x80 },
  /** Reallocate a weak block when it is read. */
  ARRE: { page: ModePageCode.ERROR_RECOVERY, byte: 2, mask: 0x40 },
  /** The write cache is on. */
  WCE: { page: ModePageCode.CACHING, byte: 2, mask: 0x04 },
  /** The read cache is off. */
  RCD: { page: ModePageCode.CACHING, byte: 2, mask: 0x01 },
  /** Read-ahead is off. */
  DRA: { page: ModePageCode.CACHING, byte: 12, mask: 0x20 },
  /** Sense data uses descriptors. */
  D_SENSE: { page: ModePageCode.CONTROL, byte: 2, mask: 0x04 },
  /** Log parameters are not saved implicitly. */
  GLTSD: { page: ModePageCode.CONTROL, byte: 2, mask: 0x02 },
  /** Commands may be reordered freely: a QUEUE ALGORITHM MODIFIER of 1. */
  UNRESTRICTED_REORDERING: { page: ModePageCode.CONTROL, byte: 3, mask: 0x10 },
  /** Software write protection. */
  SWP: { page: ModePageCode.CONTROL, byte: 4, mask: 0x08 },
  /** The idle condition timer runs. */
  IDLE_A: { page: ModePageCode.POWER_CONDITION, byte: 3, mask: 0x02 },
  /** The standby condition timer runs. */
  STANDBY_Z: { page: ModePageCode.POWER_CONDITION, byte: 3, mask: 0x01 },
  /** Warnings, such as of temperature, are reported. */
  EWASC: { page: ModePageCode.INFORMATIONAL_EXCEPTIONS, byte: 2, mask: 0x10 },
  /** Predicted failures are not reported. */
  DEXCPT: { page: ModePageCode.INFORMATIONAL_EXCEPTIONS, byte: 2, mask: 0x08 },
  /** A false failure is predicted, to test the host. */
  TEST: { page: ModePageCode.INFORMATIONAL_EXCEPTIONS, byte: 2, mask: 0x04 },
} as const;

/** One mode page. Both arrays are whole pages, header included. */
export interface ModePage {
  readonly code: number;
  readonly subpage: number;
  readonly defaults: Uint8Array;
  readonly changeable: Uint8Array;
}

/** The flags of a page that are set by default, and those that MODE SELECT may change. */
export interface ModePageFlags {
  readonly set?: readonly ModeFlag[];
  readonly changeable?: readonly ModeFlag[];
}

export const SUBPAGE_FORMAT = 0x40;

/** A page of `lengthBytes`, header included, that is zero but for the flags. Fill in other fields afterwards. */
export function modePage(code: number, subpage: number, lengthBytes: number, flags: ModePageFlags = {}): ModePage {
  const encode = (bits: readonly ModeFlag[] = []): Uint8Array => {
    const bytes = new Uint8Array(lengthBytes);
    bytes.set(subpage === 0 ? [code, lengthBytes - 2] : [code | SUBPAGE_FORMAT, subpage]);
    if (subpage !== 0) setBe16(bytes, 2, lengthBytes - 4);
    for (const { byte, mask } of bits) bytes[byte] = getByte(bytes, byte) | mask;
    return bytes;
  };
  return { code, subpage, defaults: encode(flags.set), changeable: encode(flags.changeable) };
}

/** The Read-Write Error Recovery page. */
export function errorRecoveryModePage(flags?: ModePageFlags): ModePage {
  return modePage(ModePageCode.ERROR_RECOVERY, 0, 12, flags);
}

/** The Caching page. */
export function cachingModePage(flags?: ModePageFlags): ModePage {
  return modePage(ModePageCode.CACHING, 0, 20, flags);
}

/** The Informational Exceptions Control page, for a device that reports a predicted failure only when asked. */
export function exceptionsModePage(flags?: ModePageFlags): ModePage {
  const page = modePage(ModePageCode.INFORMATIONAL_EXCEPTIONS, 0, 12, flags);
  const reportOnRequest = 6;
  page.defaults[3] = reportOnRequest;
  return page;
}

/** The Control page, with an unlimited busy timeout. */
export function controlModePage(flags?: ModePageFlags, extendedSelfTestSeconds = 0): ModePage {
  const page = modePage(ModePageCode.CONTROL, 0, 12, flags);
  setBe16(page.defaults, 8, 0xffff);
  setBe16(page.defaults, 10, Math.min(extendedSelfTestSeconds, 0xffff));
  return page;
}

/** The Disconnect-Reconnect page, with no limits. */
export function disconnectModePage(): ModePage {
  return modePage(ModePageCode.DISCONNECT_RECONNECT, 0, 16);
}

const TIMER_OFFSETS = { IDLE_A: 4, STANDBY_Z: 8 } as const;
const TIMER_UNIT_MS = 100;

/** The Power Condition page. A timer is changeable if its flag is. */
export function powerConditionModePage(flags?: ModePageFlags): ModePage {
  const page = modePage(ModePageCode.POWER_CONDITION, 0, 40, flags);
  for (const timer of ["IDLE_A", "STANDBY_Z"] as const) {
    const offset = TIMER_OFFSETS[timer];
    if (flags?.changeable?.includes(ModeFlag[timer])) page.changeable.fill(0xff, offset, offset + 4);
  }
  return page;
}

/** A timer of a Power Condition page; undefined if it is switched off. */
export function powerTimerMs(page: Uint8Array, timer: "IDLE_A" | "STANDBY_Z"): number | undefined {
  const { byte, mask } = ModeFlag[timer];
  return getByte(page, byte) & mask ? getBe32(page, TIMER_OFFSETS[timer]) * TIMER_UNIT_MS : undefined;
}

/**
 * The Background Control subpage. Without an interval the medium is never scanned. `sdparm --all` asks a zoned disk for
 * it last, and exits 5 without it.
 */
export function backgroundControlModePage(scanIntervalHours = 0): ModePage {
  const page = modePage(ModePageCode.INFORMATIONAL_EXCEPTIONS, 1, 16);
  const scanEnabled = 0x01;
  page.defaults[4] = scanIntervalHours > 0 ? scanEnabled : 0;
  setBe16(page.defaults, 6, scanIntervalHours);
  return page;
}

/** The Logical Block Provisioning subpage, with no thresholds. `sdparm --all` asks for it last, and exits 5 without it. */
export function provisioningThresholdsModePage(): ModePage {
  return modePage(ModePageCode.INFORMATIONAL_EXCEPTIONS, 2, 16);
}
