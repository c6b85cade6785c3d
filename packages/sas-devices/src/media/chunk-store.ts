/// <reference lib="es2024.arraybuffer" />

/** Large enough that the table of chunks stays in cache, and small enough that scattered writes waste little. */
export const CHUNK_BYTES = 64 * 1024;

/** Slabs double in size up to this many chunks, so that a small disk stays small. */
const FULL_SLAB_BITS = 10;
const FULL_SLAB = 1 << FULL_SLAB_BITS;

/**
 * Zeroed chunks, numbered from 1, in a few large slabs. An array for each chunk would cost every read several cache
 * misses more.
 */
export class ChunkStore {
  private readonly slabs: ArrayBuffer[] = [];
  private readonly free: number[] = [];
  private next = 1;

  /** Returns undefined when there is no memory left. */
  take(): number | undefined {
    const reused = this.free.pop();
    if (reused !== undefined) {
      this.view(reused, 0, CHUNK_BYTES).fill(0);
      return reused;
    }
    try {
      this.slabs[slabOf(this.next)] ??= allocateSlab(Math.min(this.next, FULL_SLAB) * CHUNK_BYTES);
      return this.next++;
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  give(chunk: number): void {
    this.free.push(chunk);
  }

  view(chunk: number, start: number, lengthBytes: number): Uint8Array {
    const slab = slabOf(chunk);
    const place = chunk < FULL_SLAB ? chunk - (1 << slab) : chunk % FULL_SLAB;
    return new Uint8Array(this.slabs[slab] ?? new ArrayBuffer(0), place * CHUNK_BYTES + start, lengthBytes);
  }
}

/**
 * An engine takes a resizable buffer straight from the system, so it starts on a page. An ordinary one starts just past
 * one, which puts each 4 KiB block on two pages and costs a random read a second miss in the TLB.
 */
function allocateSlab(lengthBytes: number): ArrayBuffer {
  return new ArrayBuffer(lengthBytes, { maxByteLength: lengthBytes });
}

function slabOf(chunk: number): number {
  return chunk < FULL_SLAB ? 31 - Math.clz32(chunk) : FULL_SLAB_BITS - 1 + (chunk >> FULL_SLAB_BITS);
}
