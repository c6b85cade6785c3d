/** DATA SET MANAGEMENT with TRIM, and its list of ranges. */

import { getLe16, getLe48, setLe16, setLe48 } from "../bytes.js";

/** The Features bit of DATA SET MANAGEMENT that asks for TRIM. */
export const DSM_TRIM = 0x01;

/** The size of one TRIM range, and the most sectors that it can name. */
export const TrimRange = { BYTES: 8, MAX_SECTORS: 0xffff } as const;

/** Sets one entry of a TRIM list. */
export function setTrimRange(list: Uint8Array, index: number, lba: number, sectors: number): void {
  setLe48(list, index * TrimRange.BYTES, lba);
  setLe16(list, index * TrimRange.BYTES + 6, sectors);
}

/** The entries of a TRIM list, without the empty ones. */
export function parseTrimRanges(list: Uint8Array): { lba: number; sectors: number }[] {
  const ranges = [];
  for (let at = 0; at + TrimRange.BYTES <= list.length; at += TrimRange.BYTES) {
    const sectors = getLe16(list, at + 6);
    if (sectors > 0) ranges.push({ lba: getLe48(list, at), sectors });
  }
  return ranges;
}
