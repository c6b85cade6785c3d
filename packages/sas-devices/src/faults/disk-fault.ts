/** Blocks that cannot be read until they are written. */
export interface BadBlocksFault {
  readonly kind: "bad-blocks";
  readonly lba: number;
  /** The default is 1. */
  readonly count?: number | undefined;
}

/** Something that can be made to go wrong with a disk. */
export type DiskFault = BadBlocksFault | { readonly kind: "smart-failing" };
