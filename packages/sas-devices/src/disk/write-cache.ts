import type { Random } from "@scil/sci-base";
import type { Medium, MediumFailure } from "../media/medium.js";

const MAX_BYTES = 16 * 1024 * 1024;
const MAX_CHANGES = 4096;
const FIRST_BYTES = 64 * 1024;
const NO_BYTES = new Uint8Array(0);

/** The chance that a block survives, drawn for each change: half are dropped, a quarter torn and a quarter kept. */
const SURVIVAL_CHANCES = [0, 0, 0.5, 1];
const ATOMIC_SURVIVAL_CHANCES = [0, 1];
/** Left to each change's own chance, a full cache would never be lost as a whole. */
const TOTAL_LOSS_CHANCE = 0.25;

/** What a power loss may do to a change: tear it, keep or drop it whole, or nothing. */
type Durability = "volatile" | "atomic" | "durable";

class Change {
  lba = 0;
  blocks = 0;
  durability: Durability = "volatile";
  /** Where `before` begins, counting every lap of the ring. */
  position = 0;
  /** What the blocks held. It is a view of the ring, and is kept for the next change that has the same place. */
  before: Uint8Array = NO_BYTES;
}

/**
 * A disk's volatile write cache, kept as a ring of what its latest changes overwrote. The medium always has the newest
 * data, so reads pay nothing, a full host disk fails the very write that meets it, and closing has nothing to write
 * back. A power loss puts old blocks back. When the ring is full, its oldest change becomes durable.
 */
export class WriteCache {
  private ring: Uint8Array = NO_BYTES;
  private readonly changes: Change[] = [];
  /** These three count on from the last flush, without wrapping. */
  private oldest = 0;
  private next = 0;
  private endPosition = 0;

  constructor(
    private readonly medium: Medium,
    private readonly blockSize: number,
  ) {}

  /** Call before blocks change; or, with "durable", once they are safe, so that no older change can undo them. */
  note(lba: number, blocks: number, durability: Durability): void {
    const lengthBytes = blocks * this.blockSize;
    if (lengthBytes > MAX_BYTES) this.clear();
    if (lengthBytes === 0 || lengthBytes > MAX_BYTES) return;
    const change = this.add(lengthBytes);
    change.lba = lba;
    change.blocks = blocks;
    // What cannot be read cannot be put back.
    const saved = durability !== "durable" && !this.medium.read(lba * this.blockSize, change.before);
    change.durability = saved ? durability : "durable";
  }

  /** Every change so far is durable. */
  clear(): void {
    this.oldest = 0;
    this.next = 0;
    this.endPosition = 0;
  }

  /** Leaves each block below `limitLba` with the newest of its changes that survives. */
  lose(random: Random, limitLba: number): MediumFailure | undefined {
    const losesAll = random.chance(TOTAL_LOSS_CHANCE);
    const settled = new Set<number>();
    let failure: MediumFailure | undefined;
    for (let index = this.next - 1; index >= this.oldest; index--) {
      const { lba, blocks, before, durability } = this.at(index);
      const chances = durability === "atomic" ? ATOMIC_SURVIVAL_CHANCES : SURVIVAL_CHANCES;
      const survival = durability === "durable" ? 1 : losesAll ? 0 : random.pick(chances);
      for (let block = 0; block < blocks && lba + block < limitLba; block++) {
        if (random.chance(survival)) settled.add(lba + block);
        if (settled.has(lba + block)) continue;
        const old = before.subarray(block * this.blockSize, (block + 1) * this.blockSize);
        failure = this.medium.write((lba + block) * this.blockSize, old) ?? failure;
      }
    }
    this.clear();
    return failure;
  }

  private add(lengthBytes: number): Change {
    const roomBytes = MAX_BYTES - (this.endPosition % MAX_BYTES);
    const position = this.endPosition + (lengthBytes > roomBytes ? roomBytes : 0);
    const start = position % MAX_BYTES;
    this.endPosition = position + lengthBytes;
    if (this.next - this.oldest === MAX_CHANGES) this.oldest++;
    while (this.oldest < this.next && this.at(this.oldest).position < this.endPosition - MAX_BYTES) this.oldest++;
    if (start + lengthBytes > this.ring.length) this.grow(start + lengthBytes);
    const change = this.at(this.next++);
    if (change.before.length !== lengthBytes || change.position % MAX_BYTES !== start)
      change.before = this.ring.subarray(start, start + lengthBytes);
    change.position = position;
    return change;
  }

  private at(index: number): Change {
    const slot = index % MAX_CHANGES;
    this.changes[slot] ??= new Change();
    return this.changes[slot];
  }

  /** The ring starts small, as most disks of a large lab are written little. */
  private grow(neededBytes: number): void {
    const ring = new Uint8Array(Math.max(FIRST_BYTES, 2 ** Math.ceil(Math.log2(neededBytes))));
    ring.set(this.ring);
    this.ring = ring;
    for (const change of this.changes) {
      const { byteOffset, length } = change.before;
      change.before = ring.subarray(byteOffset, byteOffset + length);
    }
  }
}
