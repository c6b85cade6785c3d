import { getBe16, getBe32, getBe64, setBe32, setBe64 } from "../bytes.js";

/** A run of logical blocks. */
export interface BlockExtent {
  readonly lba: number;
  readonly blocks: number;
}

/** An UNMAP parameter list that is not empty has at least this header. */
export const UNMAP_HEADER_BYTES = 8;
const DESCRIPTOR_BYTES = 16;

/** The PARAMETER LIST LENGTH of an UNMAP. */
export function unmapListBytes(cdb: Uint8Array): number {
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

const STATUS_HEADER_BYTES = 8;
const Status = { MAPPED: 0, DEALLOCATED: 1 } as const;

/** GET LBA STATUS data. It ends early at an extent too long for one descriptor, and the host asks again from there. */
export function buildLbaStatus(extents: readonly (BlockExtent & { readonly mapped: boolean })[]): Uint8Array {
  const count = extents.findIndex(({ blocks }) => blocks > 0xffffffff) + 1 || extents.length;
  const bytes = new Uint8Array(STATUS_HEADER_BYTES + count * DESCRIPTOR_BYTES);
  setBe32(bytes, 0, bytes.length - 4);
  for (const [index, { lba, blocks, mapped }] of extents.slice(0, count).entries()) {
    const at = STATUS_HEADER_BYTES + index * DESCRIPTOR_BYTES;
    setBe64(bytes, at, lba);
    setBe32(bytes, at + 8, Math.min(blocks, 0xffffffff));
    bytes[at + 12] = mapped ? Status.MAPPED : Status.DEALLOCATED;
  }
  return bytes;
}
