/** What says how a drive's medium is laid out: in zones, or among several actuators. */
import { getByte, getLe16, getLe64 } from "../bytes.js";
import type { PositioningRange } from "../scsi/vpd.js";

/** The Concurrent Positioning Ranges log, which is at most this long. */
export const POSITIONING_RANGES_LOG = { address: 0x47, maxPages: 17 } as const;

/** How long the log directory says that a log is. */
export function logDirectoryPages(directory: Uint8Array, address: number): number {
  return getLe16(directory, address * 2);
}

/** Whether IDENTIFY data (word 69) claims zones that are host-aware or device-managed. Host-managed ones are not there. */
export function identifySaysZonesAreOptional(identifyData: Uint8Array): boolean {
  return (getLe16(identifyData, 69 * 2) & 0x03) !== 0;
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
