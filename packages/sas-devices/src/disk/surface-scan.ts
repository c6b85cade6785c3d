import type { BadBlocks } from "./bad-blocks.js";

/** A self-test's way through some spans of the medium, in the order given. */
export class SurfaceScan {
  private readonly totalBlocks: number;
  private readBlocks = 0;

  constructor(
    private readonly badBlocks: BadBlocks,
    private readonly spans: readonly { readonly lba: number; readonly blocks: number }[],
  ) {
    this.totalBlocks = spans.reduce((sum, { blocks }) => sum + blocks, 0);
  }

  /** From 0 to 1. */
  get remaining(): number {
    return this.totalBlocks > 0 ? 1 - this.readBlocks / this.totalBlocks : 0;
  }

  /** The next block to read, with the index of its span and how many are left in that. Undefined at the end. */
  get position(): { span: number; lba: number; blocksLeft: number } | undefined {
    let offset = this.readBlocks;
    for (const [span, { lba, blocks }] of this.spans.entries()) {
      if (offset < blocks) return { span, lba: lba + offset, blocksLeft: blocks - offset };
      offset -= blocks;
    }
    return undefined;
  }

  /** Goes on to a share of the whole, from 0 to 1, but stops at a bad block and returns that. */
  readUpTo(share: number): number | undefined {
    const goal = Math.floor(share * this.totalBlocks);
    for (let at = this.position; at && this.readBlocks < goal; at = this.position) {
      const blocks = Math.min(at.blocksLeft, goal - this.readBlocks);
      const bad = this.badBlocks.firstIn(at.lba, blocks);
      this.readBlocks += bad === undefined ? blocks : bad - at.lba;
      if (bad !== undefined) return bad;
    }
    return undefined;
  }
}
