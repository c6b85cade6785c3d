import type { BlockExtent } from "@scil/sas-wire";
import type { Logger, Random } from "@scil/sci-base";
import { isAllZero, type Medium, type MediumFailure } from "../media/medium.js";
import { BadBlocks } from "./bad-blocks.js";
import type { DiskOptions } from "./options.js";
import { WriteCache } from "./write-cache.js";

/** A failure in terms that each kind of disk can put in its own words. */
export interface BlockFailure {
  readonly kind: "unreadable" | "unwritable" | "no-space";
  /** The first block that is in doubt; undefined for a flush. */
  readonly lba: number | undefined;
}

const MIN_BLOCK_BYTES = 512;
/** A PIO transfer must fit a block in one Data FIS. */
const MAX_BLOCK_BYTES = 8192;
const VERIFY_STEP_BLOCKS = 128;
const FILL_STEP_BLOCKS = 2048;
const MAX_LISTED_DEFECTS = 8191;

/** A disk's blocks and its write cache. Both kinds of disk reach their medium only through this. */
export class BlockStore {
  readonly blockSize: number;
  readonly blocks: number;
  /** The disks refuse, each in its own words, every command that would change a block. */
  readonly readOnly: boolean;
  readonly badBlocks = new BadBlocks();
  /** Bad blocks that a write has replaced with spares. */
  reallocatedBlocks = 0;
  /** The addresses of the first 8191 of them, in the order that they were replaced. */
  readonly reallocatedLbas: number[] = [];
  /** What has been asked of the medium since power-on. */
  readonly totals = { bytesRead: 0, bytesWritten: 0 };
  private cacheEnabled = true;
  private readonly cache: WriteCache;
  private readonly random: Random;
  private readonly medium: Medium;
  private readonly log: Logger;
  private readonly name: string;

  constructor({ name, log, random, medium, blockSize = MIN_BLOCK_BYTES, readOnly = false }: DiskOptions) {
    if (blockSize % 8 !== 0 || blockSize < MIN_BLOCK_BYTES || blockSize > MAX_BLOCK_BYTES) {
      throw new RangeError(
        `${name}: blockSize is a multiple of 8 from ${MIN_BLOCK_BYTES} to ${MAX_BLOCK_BYTES}, not ${blockSize}`,
      );
    }
    if (medium.sizeBytes < blockSize) {
      throw new RangeError(`${name}: ${medium.sizeBytes} bytes is less than one block of ${blockSize}`);
    }
    this.blockSize = blockSize;
    this.blocks = Math.floor(medium.sizeBytes / blockSize);
    this.readOnly = readOnly;
    this.cache = new WriteCache(medium, blockSize);
    this.random = random;
    this.medium = medium;
    this.log = log;
    this.name = name;
  }

  get writeCacheEnabled(): boolean {
    return this.cacheEnabled;
  }

  /** Switching the cache off empties it first. */
  setWriteCache(enabled: boolean): BlockFailure | undefined {
    const failure = enabled ? undefined : this.flush();
    if (!failure) this.cacheEnabled = enabled;
    return failure;
  }

  contains(lba: number, blocks: number): boolean {
    return lba < this.blocks && lba + blocks <= this.blocks;
  }

  /** A span of a host's buffer need not hold whole blocks, so it is placed in bytes from the command's first block. */
  read(lba: number, offsetBytes: number, into: Uint8Array): BlockFailure | undefined {
    this.totals.bytesRead += into.length;
    const failure = this.medium.read(lba * this.blockSize + offsetBytes, into);
    if (failure) return this.report(failure, "unreadable", lba + Math.floor(offsetBytes / this.blockSize));
    return this.badBlocks.isEmpty ? undefined : this.findBadBlock(lba, offsetBytes, into);
  }

  write(lba: number, offsetBytes: number, from: Uint8Array, atomic = false): BlockFailure | undefined {
    this.totals.bytesWritten += from.length;
    if (this.cacheEnabled) {
      // A block that two spans share is noted whole, with the first of them.
      const begun = Math.ceil(offsetBytes / this.blockSize);
      const blocks = Math.ceil((offsetBytes + from.length) / this.blockSize) - begun;
      this.cache.note(lba + begun, blocks, atomic ? "atomic" : "volatile");
    }
    const failure = this.medium.write(lba * this.blockSize + offsetBytes, from);
    const first = lba + Math.floor(offsetBytes / this.blockSize);
    if (failure) return this.report(failure, "unwritable", first);
    if (this.badBlocks.isEmpty) return undefined;
    this.reallocate(first, lba + Math.floor((offsetBytes + from.length) / this.blockSize) - first);
    return undefined;
  }

  /** A write that is never torn: not by a power loss, nor by a medium that fails part of the way, as a full one does. */
  writeWhole(lba: number, from: Uint8Array): BlockFailure | undefined {
    const before = new Uint8Array(from.length);
    const unreadable = this.medium.read(lba * this.blockSize, before);
    if (unreadable) return this.report(unreadable, "unwritable", lba);
    const failure = this.write(lba, 0, from, true);
    if (failure) this.medium.write(lba * this.blockSize, before);
    return failure;
  }

  /** Ends a write, making it durable unless it may stay in the cache. FUA does nothing for the writes before it. */
  commit(lba: number, blocks: number, fua: boolean): BlockFailure | undefined {
    if (!fua || !this.cacheEnabled) return this.writeThrough();
    const failure = this.flushMedium();
    if (!failure) this.cache.note(lba, blocks, "durable");
    return failure;
  }

  flush(): BlockFailure | undefined {
    const failure = this.flushMedium();
    if (!failure) this.cache.clear();
    return failure;
  }

  /** Drops or tears the changes, to blocks below `limitLba`, that are still in the cache. */
  losePower(limitLba = this.blocks): void {
    const failure = this.cache.lose(this.random, limitLba);
    if (failure) this.report(failure, "unwritable", undefined);
  }

  /** Reads blocks only to see that they can be read. */
  verify(lba: number, blocks: number): BlockFailure | undefined {
    const buffer = new Uint8Array(Math.min(blocks, VERIFY_STEP_BLOCKS) * this.blockSize);
    for (let done = 0; done < blocks; done += VERIFY_STEP_BLOCKS) {
      const failure = this.read(lba + done, 0, buffer.subarray(0, (blocks - done) * this.blockSize));
      if (failure) return failure;
    }
    return undefined;
  }

  /** Afterwards the blocks read as zeroes. */
  discard(ranges: readonly BlockExtent[]): BlockFailure | undefined {
    for (const { lba, blocks } of joinAdjacent(ranges)) {
      if (this.cacheEnabled) this.cache.note(lba, blocks, "volatile");
      const failure = this.medium.discard(lba * this.blockSize, blocks * this.blockSize);
      if (failure) return this.report(failure, "unwritable", lba);
      this.reallocate(lba, blocks);
    }
    return this.writeThrough();
  }

  /** Writes one block's data to every block of a range. */
  fill(lba: number, blocks: number, block: Uint8Array): BlockFailure | undefined {
    const buffer = new Uint8Array(Math.min(blocks, FILL_STEP_BLOCKS) * this.blockSize);
    for (let at = 0; at < buffer.length; at += this.blockSize) buffer.set(block, at);
    for (let done = 0; done < blocks; done += FILL_STEP_BLOCKS) {
      const failure = this.write(lba + done, 0, buffer.subarray(0, (blocks - done) * this.blockSize));
      if (failure) return failure;
    }
    return this.writeThrough();
  }

  /** Moves a block to a spare, good or bad. What could not be read becomes zeroes. */
  reassign(lba: number): BlockFailure | undefined {
    if (this.badBlocks.firstIn(lba, 1) !== undefined)
      return this.discard([{ lba, blocks: 1 }]) ?? this.commit(lba, 1, true);
    if (this.reallocatedLbas.length < MAX_LISTED_DEFECTS) this.reallocatedLbas.push(lba);
    this.reallocatedBlocks++;
    return undefined;
  }

  /** The addresses of the first `limit` bad blocks of a range. */
  listBadBlocks(lba: number, blocks: number, limit: number): number[] {
    const found: number[] = [];
    for (let from = lba; found.length < limit; ) {
      const bad = this.badBlocks.firstIn(from, lba + blocks - from);
      if (bad === undefined) break;
      found.push(bad);
      from = bad + 1;
    }
    return found;
  }

  /**
   * The runs of mapped and unmapped blocks from `lba` on, as far as reading `maxReads` blocks shows. A good block of zeroes
   * counts as unmapped, which SBC allows, so the answer needs no table and outlasts a restart.
   */
  mapping(lba: number, maxReads: number): (BlockExtent & { mapped: boolean })[] {
    const runs: { lba: number; blocks: number; mapped: boolean }[] = [];
    const block = new Uint8Array(this.blockSize);
    for (let at = lba, reads = 0; at < this.blocks && reads < maxReads; reads++) {
      const bad = this.badBlocks.firstIn(at, this.blocks - at) ?? this.blocks;
      const data = Math.floor((this.medium.nextData?.(at * this.blockSize) ?? 0) / this.blockSize);
      const hole = Math.min(bad, data) - at;
      const mapped =
        hole <= 0 && (bad === at || this.medium.read(at * this.blockSize, block) !== undefined || !isAllZero(block));
      const blocks = Math.max(hole, 1);
      const last = runs.at(-1);
      if (last?.mapped === mapped) last.blocks += blocks;
      else runs.push({ lba: at, blocks, mapped });
      at += blocks;
    }
    return runs;
  }

  private writeThrough(): BlockFailure | undefined {
    return this.cacheEnabled ? undefined : this.flush();
  }

  private flushMedium(): BlockFailure | undefined {
    const failure = this.medium.flush();
    return failure && this.report(failure, "unwritable", undefined);
  }

  private reallocate(lba: number, blocks: number): void {
    this.reallocatedLbas.push(...this.listBadBlocks(lba, blocks, MAX_LISTED_DEFECTS - this.reallocatedLbas.length));
    this.reallocatedBlocks += this.badBlocks.heal(lba, blocks);
  }

  /** Takes back what was read from a bad block on, so that no one can get by on data that a real disk has lost. */
  private findBadBlock(lba: number, offsetBytes: number, into: Uint8Array): BlockFailure | undefined {
    const first = lba + Math.floor(offsetBytes / this.blockSize);
    const bad = this.badBlocks.firstIn(first, lba + Math.ceil((offsetBytes + into.length) / this.blockSize) - first);
    if (bad === undefined) return undefined;
    into.fill(0, Math.max(0, (bad - lba) * this.blockSize - offsetBytes));
    this.log.write("fault", this.name, `block ${bad} is unreadable`);
    return { kind: "unreadable", lba: bad };
  }

  private report(failure: MediumFailure, kind: BlockFailure["kind"], lba: number | undefined): BlockFailure {
    this.log.write("problem", this.name, failure.message);
    return { kind: failure.cause === "no-space" ? "no-space" : kind, lba };
  }
}

/** TRIM cuts a long range into many short ones, and an image pays for each. */
function joinAdjacent(ranges: readonly BlockExtent[]): BlockExtent[] {
  const joined: { lba: number; blocks: number }[] = [];
  for (const { lba, blocks } of ranges) {
    const last = joined.at(-1);
    if (last && last.lba + last.blocks === lba) last.blocks += blocks;
    else if (blocks > 0) joined.push({ lba, blocks });
  }
  return joined;
}
