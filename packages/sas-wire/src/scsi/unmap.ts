import { getBe16, getBe32, getBe64 } from "../bytes.js";

/** A run of logical blocks. */
export interface BlockExtent {
  readonly lba: number;
  readonly blocks: number;
}

/** An UNMAP parameter list that is not empty has at least this header. */
export const UNMAP_HEADER_BYTES = 8;
const DESCRIPTOR_BYTES = 16;

/** The PARAMETER LIST LENGTH of an UNMAP. */
export function unmapListLength(cdb: Uint8Array): number {
  return getBe16(cdb, 7);
}

/** The ranges of an UNMAP parameter list. SBC: a last descriptor that is cut short is ignored. */
export function parseUnmapList(list: Uint8Array): BlockExtent[] {
  const count = Math.floor(Math.min(getBe16(list, 2), list.length - UNMAP_HEADER_BYTES) / DESCRIPTOR_BYTES);
  return Array.from({ length: Math.max(count, 0) }, (_, index) => {
    const at = UNMAP_HEADER_BYTES + index * DESCRIPTOR_BYTES;
    return { lba: getBe64(list, at), blocks: getBe32(list, at + 8) };
  });
}
