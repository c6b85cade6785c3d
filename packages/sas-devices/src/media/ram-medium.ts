import { CHUNK_BYTES, ChunkStore } from "./chunk-store.js";
import { ChunkTable } from "./chunk-table.js";
import { checkMediumSize, isAllZero, type Medium, type MediumFailure } from "./medium.js";

const OUT_OF_MEMORY: MediumFailure = { cause: "no-space", message: "there is no memory left for the disk's data" };

/** A sparse medium in memory: only chunks that have been given data exist. */
export class RamMedium implements Medium {
  private chunks = new ChunkTable();
  private store = new ChunkStore();

  constructor(readonly sizeBytes: number) {
    checkMediumSize(sizeBytes);
  }

  /** The memory that the data takes up. */
  get allocatedBytes(): number {
    return this.chunks.size * CHUNK_BYTES;
  }

  read(offsetBytes: number, into: Uint8Array): undefined {
    let index = Math.floor(offsetBytes / CHUNK_BYTES);
    let start = offsetBytes - index * CHUNK_BYTES;
    for (let done = 0; done < into.length; index++, start = 0) {
      const length = Math.min(CHUNK_BYTES - start, into.length - done);
      const chunk = this.chunks.get(index);
      if (chunk) into.set(this.store.view(chunk, start, length), done);
      else into.fill(0, done, done + length);
      done += length;
    }
  }

  write(offsetBytes: number, from: Uint8Array): MediumFailure | undefined {
    let index = Math.floor(offsetBytes / CHUNK_BYTES);
    let start = offsetBytes - index * CHUNK_BYTES;
    for (let done = 0; done < from.length; index++, start = 0) {
      const length = Math.min(CHUNK_BYTES - start, from.length - done);
      const part = length === from.length ? from : from.subarray(done, done + length);
      done += length;
      const existing = this.chunks.get(index);
      if (!existing && isAllZero(part)) continue;
      const chunk = existing || this.allocate(index);
      if (!chunk) return OUT_OF_MEMORY;
      this.store.view(chunk, start, length).set(part);
    }
    return undefined;
  }

  discard(offsetBytes: number, lengthBytes: number): undefined {
    const endBytes = offsetBytes + lengthBytes;
    const first = Math.floor(offsetBytes / CHUNK_BYTES);
    const limit = Math.ceil(endBytes / CHUNK_BYTES);
    for (const index of this.chunks.usedIn(first, limit)) this.clear(index, offsetBytes, endBytes);
    // Slabs go back to the system only all together.
    if (this.chunks.size === 0) this.close();
  }

  nextData(offsetBytes: number): number {
    const first = Math.floor(offsetBytes / CHUNK_BYTES);
    if (this.chunks.get(first)) return offsetBytes;
    const [next] = this.chunks.usedIn(first, Math.ceil(this.sizeBytes / CHUNK_BYTES));
    return next === undefined ? this.sizeBytes : next * CHUNK_BYTES;
  }

  flush(): undefined {
    // Memory is as durable as this medium gets.
  }

  close(): undefined {
    this.chunks = new ChunkTable();
    this.store = new ChunkStore();
  }

  private allocate(index: number): number | undefined {
    const chunk = this.store.take();
    if (chunk) this.chunks.set(index, chunk);
    return chunk;
  }

  private clear(index: number, fromBytes: number, toBytes: number): void {
    const chunk = this.chunks.get(index);
    const start = Math.max(fromBytes - index * CHUNK_BYTES, 0);
    const lengthBytes = Math.min(toBytes - index * CHUNK_BYTES, CHUNK_BYTES) - start;
    if (lengthBytes < CHUNK_BYTES) {
      this.store.view(chunk, start, lengthBytes).fill(0);
      return;
    }
    this.chunks.set(index, 0);
    this.store.give(chunk);
  }
}
