import type { DmaAllocator } from "../platform.js";

/** Memory that the driver shares with the silicon, as bytes and as little-endian dwords. */
export interface SharedTable {
  readonly high: number;
  readonly low: number;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
}

export function allocateTable(memory: DmaAllocator, lengthBytes: number): SharedTable {
  const { high, low, bytes } = memory.allocate(lengthBytes);
  return { high, low, bytes, words: new Int32Array(bytes.buffer, bytes.byteOffset, lengthBytes / 4) };
}

/** Copies out what the silicon keeps as big-endian dwords. */
export function readSwapped(bytes: Uint8Array, offset: number, lengthBytes: number): Uint8Array {
  const copy = new Uint8Array(lengthBytes);
  for (let at = 0; at < lengthBytes; at++) copy[at] = bytes[offset + (at ^ 3)] ?? 0;
  return copy;
}
