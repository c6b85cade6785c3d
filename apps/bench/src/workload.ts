import { Random } from "@scil/sci-base";

/** What both sides of a comparison do. */
export interface Workload {
  /** Of every disk. A write puts back what is there, so that reads can still be checked. */
  readonly contents: Uint8Array;
  readonly transferBytes: number;
  readonly depth: number;
  /** The default is random. */
  readonly pattern?: "random" | "sequential";
  /** From 0, the default, to 1. */
  readonly writeShare?: number;
}

/** One side of a comparison: it does this much work, and rejects if any goes wrong. */
export type Side = (count: number) => Promise<void>;

/** Reading holes measures nothing. */
export function randomContents(sizeBytes: number): Uint8Array {
  const random = new Random(0);
  const words = new Uint32Array(Math.floor(sizeBytes / Uint32Array.BYTES_PER_ELEMENT));
  for (let index = 0; index < words.length; index++) words[index] = random.uint32();
  return new Uint8Array(words.buffer);
}

/** Chooses each I/O of a workload. */
export class Cursor {
  private readonly random = new Random(1);
  private readonly places: number;
  private place = 0;

  constructor(private readonly workload: Workload) {
    this.places = Math.floor(workload.contents.length / workload.transferBytes);
  }

  nextOffset(): number {
    this.place = (this.workload.pattern === "sequential" ? this.place + 1 : this.random.uint32()) % this.places;
    return this.place * this.workload.transferBytes;
  }

  nextIsWrite(): boolean {
    const { writeShare = 0 } = this.workload;
    return writeShare > 0 && this.random.chance(writeShare);
  }
}
