import { invariant } from "./invariant.js";

/** Seeded pseudo-random numbers (the sfc32 generator): one seed, one sequence, on every machine. */
export class Random {
  private a: number;
  private b: number;
  private c = 0x9e3779b9 | 0;
  private counter = 1;

  constructor(seed: number) {
    if (!Number.isSafeInteger(seed) || seed < 0) throw new RangeError(`a seed is a whole number from 0, not ${seed}`);
    this.a = seed | 0;
    this.b = Math.floor(seed / 2 ** 32) | 0;
    // Nearby seeds give unrelated sequences only after some rounds of mixing.
    for (let round = 0; round < 15; round++) this.uint32();
  }

  uint32(): number {
    const result = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return result >>> 0;
  }

  /** From 0 up to, but never, 1, with 53 bits. */
  fraction(): number {
    return ((this.uint32() >>> 11) * 2 ** 32 + this.uint32()) / 2 ** 53;
  }

  /** A whole number from 0 to `limit` - 1. */
  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  /** True with this probability, from 0 to 1. */
  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  /** One of the items, which must not be empty. */
  pick<Item>(items: readonly Item[]): Item {
    const item = items[this.below(items.length)];
    invariant(item !== undefined, "there is nothing to pick from");
    return item;
  }

  /** An independent generator, so that one object's draws do not shift another's. */
  fork(): Random {
    return new Random(this.below(Number.MAX_SAFE_INTEGER));
  }
}
