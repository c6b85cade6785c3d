/** A group takes a page, and covers 64 MiB of a medium. */
const GROUP_ENTRIES = 1024;

/**
 * Which chunk holds each piece of a medium, or 0 for none. It is a sparse set of dense groups, because a Map with an
 * entry for each piece is too big to stay in cache.
 */
export class ChunkTable {
  private readonly groups = new Map<number, Uint32Array>();
  private used = 0;

  /** How many pieces have a chunk. */
  get size(): number {
    return this.used;
  }

  get(index: number): number {
    const number = Math.floor(index / GROUP_ENTRIES);
    return this.groups.get(number)?.[index - number * GROUP_ENTRIES] ?? 0;
  }

  set(index: number, chunk: number): void {
    const number = Math.floor(index / GROUP_ENTRIES);
    const group = this.groups.get(number) ?? new Uint32Array(GROUP_ENTRIES);
    this.used += Math.sign(chunk) - Math.sign(this.get(index));
    group[index % GROUP_ENTRIES] = chunk;
    this.groups.set(number, group);
  }

  /** The pieces that have a chunk, in order, from `first` to just below `limit`. */
  *usedIn(first: number, limit: number): Generator<number> {
    for (const number of this.groupsIn(Math.floor(first / GROUP_ENTRIES), Math.ceil(limit / GROUP_ENTRIES))) {
      const end = Math.min(limit, (number + 1) * GROUP_ENTRIES);
      for (let index = Math.max(first, number * GROUP_ENTRIES); index < end; index++) if (this.get(index)) yield index;
    }
  }

  /** Walks whichever is shorter, the range or the groups, so that all of a huge, nearly empty disk takes no time. */
  private groupsIn(first: number, limit: number): number[] {
    if (limit - first <= this.groups.size) {
      return Array.from({ length: limit - first }, (_, step) => first + step).filter((number) =>
        this.groups.has(number),
      );
    }
    return [...this.groups.keys()]
      .filter((number) => number >= first && number < limit)
      .sort((one, other) => one - other);
  }
}
