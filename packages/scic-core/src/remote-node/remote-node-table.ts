const GROUP_SLOTS = 3;
const WHOLE_GROUP = 0b111;

/**
 * Gives out the slots of the remote node table. A SATA disk behind an expander needs a whole group of three, so single
 * slots come from the groups that have the fewest left.
 */
export class RemoteNodeTable {
  /** For each group, a bit for each free slot. */
  private readonly freeSlots: Uint8Array;
  /** The groups with one, two and three free slots. */
  private readonly groups = [new Set<number>(), new Set<number>(), new Set<number>()] as const;

  constructor(slotCount: number) {
    this.freeSlots = new Uint8Array(Math.ceil(slotCount / GROUP_SLOTS));
    for (let group = 0; group < this.freeSlots.length; group++) {
      this.setFree(group, (1 << Math.min(GROUP_SLOTS, slotCount - group * GROUP_SLOTS)) - 1);
    }
  }

  /** Returns the first slot's index, or undefined if there is no room. */
  allocate(triple: boolean): number | undefined {
    const [group] = (triple ? this.groups[2] : this.groups.find((set) => set.size > 0)) ?? [];
    if (group === undefined) return undefined;
    const free = this.freeSlots[group] ?? 0;
    const lowest = free & -free;
    this.setFree(group, triple ? 0 : free & ~lowest);
    return group * GROUP_SLOTS + Math.log2(lowest);
  }

  free(index: number, triple: boolean): void {
    const group = Math.floor(index / GROUP_SLOTS);
    this.setFree(group, triple ? WHOLE_GROUP : (this.freeSlots[group] ?? 0) | (1 << (index % GROUP_SLOTS)));
  }

  private setFree(group: number, free: number): void {
    for (const set of this.groups) set.delete(group);
    this.freeSlots[group] = free;
    this.groups[(free & 1) + ((free >> 1) & 1) + (free >> 2) - 1]?.add(group);
  }
}
