export interface HeapEntry {
  dueMs: number;
  /** Breaks ties, so that the order of expiry never depends on the heap's layout. */
  order: number;
  /** The entry's place in the heap, or -1. */
  slot: number;
  readonly onExpiry: () => void;
}

/** Running timers, the earliest first. */
export class TimerHeap {
  private readonly entries: HeapEntry[] = [];

  get size(): number {
    return this.entries.length;
  }

  get first(): HeapEntry | undefined {
    return this.entries[0];
  }

  add(entry: HeapEntry): void {
    this.place(entry, this.entries.length);
    this.settle(entry);
  }

  remove(entry: HeapEntry): void {
    if (entry.slot < 0) return;
    const last = this.entries.pop();
    if (last && last !== entry) {
      this.place(last, entry.slot);
      this.settle(last);
    }
    entry.slot = -1;
  }

  private settle(entry: HeapEntry): void {
    for (;;) {
      const parent = entry.slot > 0 ? this.entries[(entry.slot - 1) >> 1] : undefined;
      const left = this.entries[entry.slot * 2 + 1];
      const right = this.entries[entry.slot * 2 + 2];
      const child = left && right && isBefore(right, left) ? right : left;
      if (parent && isBefore(entry, parent)) this.swap(entry, parent);
      else if (child && isBefore(child, entry)) this.swap(entry, child);
      else return;
    }
  }

  private swap(one: HeapEntry, other: HeapEntry): void {
    const slot = one.slot;
    this.place(one, other.slot);
    this.place(other, slot);
  }

  private place(entry: HeapEntry, slot: number): void {
    entry.slot = slot;
    this.entries[slot] = entry;
  }
}

function isBefore(one: HeapEntry, other: HeapEntry): boolean {
  return one.dueMs < other.dueMs || (one.dueMs === other.dueMs && one.order < other.order);
}
