import { setBe32, setBe64 } from "../bytes.js";
import { type CommandFormat, commandFormat } from "./command-formats.js";
import type { BlockExtent } from "./unmap.js";

/** The format of GET LBA STATUS, without SBC-4's report types. */
export const GET_LBA_STATUS: CommandFormat = commandFormat("in", `9e 12 ${"ff ".repeat(12)}00 00`, {
  hasServiceAction: true,
});

const HEADER_BYTES = 8;
const DESCRIPTOR_BYTES = 16;
const Status = { MAPPED: 0, DEALLOCATED: 1 } as const;

/** GET LBA STATUS data. It ends early at an extent too long for one descriptor, and the host asks again from there. */
export function buildLbaStatus(extents: readonly (BlockExtent & { readonly mapped: boolean })[]): Uint8Array {
  const count = extents.findIndex(({ blocks }) => blocks > 0xffffffff) + 1 || extents.length;
  const bytes = new Uint8Array(HEADER_BYTES + count * DESCRIPTOR_BYTES);
  setBe32(bytes, 0, bytes.length - 4);
  for (const [index, { lba, blocks, mapped }] of extents.slice(0, count).entries()) {
    const at = HEADER_BYTES + index * DESCRIPTOR_BYTES;
    setBe64(bytes, at, lba);
    setBe32(bytes, at + 8, Math.min(blocks, 0xffffffff));
    bytes[at + 12] = mapped ? Status.MAPPED : Status.DEALLOCATED;
  }
  return bytes;
}
