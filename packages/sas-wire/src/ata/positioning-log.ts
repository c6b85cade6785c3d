/** The Concurrent Positioning Ranges log: which blocks each of a drive's actuators serves. */
import { getByte, getLe64 } from "../bytes.js";
import type { PositioningRange } from "../scsi/vpd.js";

/** Reads the Concurrent Positioning Ranges log, as far as it goes. */
export function parsePositioningRanges(log: Uint8Array): PositioningRange[] {
  const length = Math.min(getByte(log, 0), Math.floor((log.length - 64) / 32));
  return Array.from({ length }, (_, index) => {
    const at = 64 + index * 32;
    const [lba, blocks] = [getLe64(log, at + 8), getLe64(log, at + 16)];
    return { number: getByte(log, at), storageElements: getByte(log, at + 1), lba, blocks };
  });
}
