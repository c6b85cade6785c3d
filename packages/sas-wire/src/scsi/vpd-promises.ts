/** Promises that a disk may add to a page of vital product data that it has built. Each returns the page. */
import { getByte } from "../bytes.js";

/** Page B0h: unmapping is aligned to block 0 (UGAVALID). */
export function withAlignedUnmap(blockLimits: Uint8Array): Uint8Array {
  blockLimits[32] = getByte(blockLimits, 32) | 0x80;
  return blockLimits;
}

/** Page B1h: after a block erase, blocks can be read without being written first (a WABEREQ of 1). */
export function withReadableErasure(characteristics: Uint8Array): Uint8Array {
  characteristics[7] = getByte(characteristics, 7) | 0x40;
  return characteristics;
}

/** Page B1h: the same after a cryptographic erase (a WACEREQ of 1). */
export function withReadableCryptoErasure(characteristics: Uint8Array): Uint8Array {
  characteristics[7] = getByte(characteristics, 7) | 0x10;
  return characteristics;
}
