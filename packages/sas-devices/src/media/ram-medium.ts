import { checkMediumSize, isAllZero, type Medium, type MediumFailure } from "./medium.js";

/** Large enough that the table of chunks stays in cache, and small enough that scattered writes waste little. */
const CHUNK_BYTES = 64 * 1024;

const OUT_OF_MEMORY: MediumFailure = { cause: "no-space", message: "there is no memory left for the disk's data" };

/** A sparse medium in memory: only chunks that have been given data exist. */
export class RamMedium implements Medium {
  private readonly chunks = new Map<number, Uint8Array>();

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
      if (chunk) into.set(length === CHUNK_BYTES ? chunk : chunk.subarray(start, start + length), done);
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
      const chunk = existing ?? this.allocate(index);
      if (!chunk) return OUT_OF_MEMORY;
      chunk.set(part, start);
    }
    return undefined;
  }

  discard(offsetBytes: number, lengthBytes: number): undefined {
    const endBytes = offsetBytes + lengthBytes;
    const first = Math.floor(offsetBytes / CHUNK_BYTES);
    const limit = Math.ceil(endBytes / CHUNK_BYTES);
    // Walk whichever is shorter, so that discarding all of a huge, nearly empty disk is instant.
    if (limit - first <= this.chunks.size) {
      for (let index = first; index < limit; index++) this.clear(index, offsetBytes, endBytes);
    } else {
      for (const index of this.chunks.keys())
        if (index >= first && index < limit) this.clear(index, offsetBytes, endBytes);
    }
  }

  nextData(offsetBytes: number): number {
    const first = Math.floor(offsetBytes / CHUNK_BYTES);
    if (this.chunks.has(first)) return offsetBytes;
    let next = this.sizeBytes;
    for (const index of this.chunks.keys()) if (index > first) next = Math.min(next, index * CHUNK_BYTES);
    return next;
  }

  flush(): undefined {
    // Memory is as durable as this medium gets.
  }

  close(): undefined {
    this.chunks.clear();
  }

  private allocate(index: number): Uint8Array | undefined {
    try {
      const chunk = new Uint8Array(CHUNK_BYTES);
      this.chunks.set(index, chunk);
      return chunk;
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  private clear(index: number, fromBytes: number, toBytes: number): void {
    const start = Math.max(fromBytes - index * CHUNK_BYTES, 0);
    const end = Math.min(toBytes - index * CHUNK_BYTES, CHUNK_BYTES);
    if (end - start === CHUNK_BYTES) this.chunks.delete(index);
    else this.chunks.get(index)?.fill(0, start, end);
  }
}
