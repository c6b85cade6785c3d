/** What both sides of a comparison do. */
export interface Workload {
  /** The contents of the disk. */
  readonly contents: Uint8Array;
  readonly transferBytes: number;
  readonly depth: number;
}

/** One side of a comparison: it makes this many reads, and rejects if one goes wrong. */
export type Side = (reads: number) => Promise<void>;
