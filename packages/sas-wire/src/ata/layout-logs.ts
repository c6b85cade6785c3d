/** The logs that say how a drive's medium is laid out: in zones, or among several actuators. */
import { getByte, getLe16, getLe32, getLe64 } from "../bytes.js";
import type { PositioningRange, ZonedCharacteristics } from "../scsi/vpd.js";

/** The Zoned Device Information page of the IDENTIFY DEVICE data log. */
export const ZONED_INFORMATION_LOG = { address: 0x30, page: 0x09 } as const;
/** The Concurrent Positioning Ranges log, which is at most this long. */
export const POSITIONING_RANGES_LOG = { address: 0x47, maxPages: 17 } as const;

/** How long the log directory says that a log is. */
export function logDirectoryPages(directory: Uint8Array, address: number): number {
  return getLe16(directory, address * 2);
}

/** Reads the Zoned Device Information page. */
export function parseZonedInformation(page: Uint8Array): ZonedCharacteristics {
  // The top bit of each 64-bit field says whether it is valid.
  const field = (at: number): number | undefined => (getByte(page, at + 7) & 0x80 ? getLe32(page, at) : undefined);
  return { unrestrictedReads: ((field(8) ?? 0) & 1) !== 0, maxOpenZones: field(40) };
}

/** Reads the Concurrent Positioning Ranges log, as far as it goes. */
export function parsePositioningRanges(log: Uint8Array): PositioningRange[] {
  const length = Math.min(getByte(log, 0), Math.floor((log.length - 64) / 32));
  return Array.from({ length }, (_, index) => {
    const at = 64 + index * 32;
    const [lba, blocks] = [getLe64(log, at + 8), getLe64(log, at + 16)];
    return { number: getByte(log, at), storageElements: getByte(log, at + 1), lba, blocks };
  });
}
