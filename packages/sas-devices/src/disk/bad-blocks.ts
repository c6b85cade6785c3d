/** Adding a range beyond this many is refused. A write in the middle of a range may still split it. */
const MAX_RANGES = 65_536;

/** The blocks that cannot be read. They lie over the medium, whose data stays as it was. */
export class BadBlocks {
  beforeChange: (() => void) | undefined = undefined;
  /** Half-open, in order, and never touching. */
  private ranges: { start: number; end: number }[] = [];

  get isEmpty(): boolean {
    return this.ranges.length === 0;
  }

  get count(): number {
    return this.ranges.reduce((sum, { start, end }) => sum + end - start, 0);
  }

  add(lba: number, blocks: number): void {
    if (this.ranges.length >= MAX_RANGES) throw new RangeError(`a disk has at most ${MAX_RANGES} ranges of bad blocks`);
    this.beforeChange?.();
    const [from, to] = [this.firstEndingAfter(lba - 1), this.firstStartingAfter(lba + blocks)];
    const joined = this.ranges.slice(from, to);
    const merged = {
      start: Math.min(lba, joined[0]?.start ?? lba),
      end: Math.max(lba + blocks, joined.at(-1)?.end ?? 0),
    };
    this.ranges.splice(from, to - from, merged);
  }

  /** The first bad block in a range. */
  firstIn(lba: number, blocks: number): number | undefined {
    const range = this.ranges[this.firstEndingAfter(lba)];
    return range && blocks > 0 && range.start < lba + blocks ? Math.max(range.start, lba) : undefined;
  }

  /** Returns how many blocks of the range were bad. */
  heal(lba: number, blocks: number): number {
    if (this.firstIn(lba, blocks) === undefined) return 0;
    this.beforeChange?.();
    const end = lba + blocks;
    const from = this.firstEndingAfter(lba);
    const hit = this.ranges.slice(from, this.firstStartingAfter(end - 1));
    const edges = [
      { start: hit[0]?.start ?? lba, end: lba },
      { start: end, end: hit.at(-1)?.end ?? end },
    ];
    this.ranges.splice(from, hit.length, ...edges.filter((edge) => edge.start < edge.end));
    return hit.reduce((sum, range) => sum + Math.min(range.end, end) - Math.max(range.start, lba), 0);
  }

  clear(): void {
    this.beforeChange?.();
    this.ranges = [];
  }

  private firstEndingAfter(lba: number): number {
    return this.search((range) => range.end > lba);
  }

  private firstStartingAfter(lba: number): number {
    return this.search((range) => range.start > lba);
  }

  private search(isPast: (range: { start: number; end: number }) => boolean): number {
    let [low, high] = [0, this.ranges.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const range = this.ranges[middle];
      if (range && isPast(range)) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
