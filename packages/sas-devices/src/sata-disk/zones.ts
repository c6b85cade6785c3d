import { ZacAction, ZacCondition, type ZacZone, ZacZoneType } from "@scil/sas-wire";
import type { BlockFailure, BlockStore } from "../disk/block-store.js";

const { EMPTY, IMPLICITLY_OPEN, EXPLICITLY_OPEN, CLOSED, FULL, NO_WRITE_POINTER } = ZacCondition;

export const MAX_OPEN_ZONES = 128;
const CONVENTIONAL_ZONES = 4;
/** A report that counts its zones looks at each. 20 TB in zones of 256 MiB is 74,506 of them. */
const MAX_ZONES = 2 ** 20;

/** The conditions of the zones that an action on all zones takes in. */
const TAKEN_BY_ALL = new Map<number, readonly number[]>([
  [ZacAction.CLOSE, [IMPLICITLY_OPEN, EXPLICITLY_OPEN]],
  [ZacAction.FINISH, [IMPLICITLY_OPEN, EXPLICITLY_OPEN, CLOSED]],
  [ZacAction.OPEN, [CLOSED]],
  [ZacAction.RESET_WRITE_POINTER, [IMPLICITLY_OPEN, EXPLICITLY_OPEN, CLOSED, FULL]],
]);

interface UsedZone {
  condition: number;
  writtenBlocks: number;
}

/** The zones of a host-managed disk: a few conventional ones, then ones that must be written in order. */
export class Zones {
  readonly count: number;
  readonly zoneBlocks: number;
  private readonly conventionalCount: number;
  /** By index. An empty zone has no entry. */
  private readonly used = new Map<number, UsedZone>();
  /** The longest open comes first. */
  private readonly open = new Set<number>();

  constructor(
    name: string,
    private readonly store: BlockStore,
    zoneSize: number,
    private readonly physicalBlocks: number,
  ) {
    this.zoneBlocks = zoneSize / store.blockSize;
    this.count = Math.ceil(store.blocks / this.zoneBlocks);
    if (!Number.isInteger(Math.log2(this.zoneBlocks)) || this.zoneBlocks < physicalBlocks)
      throw new RangeError(`${name}: a zone is a power of two of physical blocks, not ${zoneSize} bytes`);
    if (this.count < 2 || this.count > MAX_ZONES)
      throw new RangeError(`${name}: a disk has 2 to ${MAX_ZONES} zones, not ${this.count} of ${zoneSize} bytes`);
    this.conventionalCount = Math.min(CONVENTIONAL_ZONES, Math.floor(this.count / 2));
  }

  get firstSequentialLba(): number {
    return this.conventionalCount * this.zoneBlocks;
  }

  indexOf(lba: number): number {
    return Math.floor(lba / this.zoneBlocks);
  }

  conditionOf(index: number): number {
    return index < this.conventionalCount ? NO_WRITE_POINTER : (this.used.get(index)?.condition ?? EMPTY);
  }

  describe(index: number): ZacZone {
    const condition = this.conditionOf(index);
    const startLba = index * this.zoneBlocks;
    const hasPointer = condition !== NO_WRITE_POINTER && condition !== FULL;
    return {
      type: condition === NO_WRITE_POINTER ? ZacZoneType.CONVENTIONAL : ZacZoneType.SEQUENTIAL_REQUIRED,
      condition,
      sectors: this.blocksIn(index),
      startLba,
      writePointer: hasPointer ? startLba + this.writtenIn(index) : undefined,
    };
  }

  /** A read may go past a write pointer and into the next zone, but not into another type of zone. */
  mayRead(lba: number, blocks: number): boolean {
    const boundary = this.firstSequentialLba;
    return lba >= boundary || lba + blocks <= boundary;
  }

  /** Moves the write pointer now, so that the next queued write can follow before this one's data has come. */
  admitWrite(lba: number, blocks: number): boolean {
    const index = this.indexOf(lba);
    if (index < this.conventionalCount) return this.mayRead(lba, blocks);
    const written = this.writtenIn(index);
    const fits = written + blocks <= this.blocksIn(index) && blocks % this.physicalBlocks === 0;
    if (!fits || lba !== index * this.zoneBlocks + written) return false;
    if (!this.open.has(index) && !this.openZone(index, IMPLICITLY_OPEN)) return false;
    const zone = this.used.get(index);
    if (zone) zone.writtenBlocks += blocks;
    if (written + blocks === this.blocksIn(index)) this.enter(index, FULL);
    return true;
  }

  /** Acts on the zone that starts at `lba`, or on all zones if that is undefined. */
  act(action: number, lba: number | undefined): "refused" | BlockFailure | undefined {
    const conditions = TAKEN_BY_ALL.get(action);
    if (!conditions) return "refused";
    if (lba !== undefined) {
      const index = lba / this.zoneBlocks;
      const sequential = Number.isInteger(index) && index >= this.conventionalCount && index < this.count;
      return sequential ? this.actOn(action, index) : "refused";
    }
    const chosen = [...this.used.keys()].filter((index) => conditions.includes(this.conditionOf(index)));
    const pinned = [...this.open].filter((index) => this.conditionOf(index) === EXPLICITLY_OPEN);
    if (action === ZacAction.OPEN && pinned.length + chosen.length > MAX_OPEN_ZONES) return "refused";
    for (const index of chosen) {
      const outcome = this.actOn(action, index);
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** After the whole medium has been erased. */
  emptyAll(): void {
    this.used.clear();
    this.open.clear();
  }

  private actOn(action: number, index: number): "refused" | BlockFailure | undefined {
    if (action === ZacAction.OPEN) {
      if (this.conditionOf(index) !== FULL && !this.openZone(index, EXPLICITLY_OPEN)) return "refused";
    } else if (action === ZacAction.CLOSE) {
      if (this.open.has(index)) this.close(index);
    } else if (action === ZacAction.FINISH) {
      this.enter(index, FULL).writtenBlocks = this.blocksIn(index);
    } else {
      const failure = this.store.discard([{ lba: index * this.zoneBlocks, blocks: this.blocksIn(index) }]);
      if (failure) return failure;
      this.enter(index, EMPTY);
    }
    return undefined;
  }

  /** At the limit, the disk makes room by closing a zone that it opened by itself. */
  private openZone(index: number, condition: number): boolean {
    if (!this.open.has(index) && this.open.size >= MAX_OPEN_ZONES) {
      const oldest = [...this.open].find((other) => this.conditionOf(other) === IMPLICITLY_OPEN);
      if (oldest === undefined) return false;
      this.close(oldest);
    }
    this.enter(index, condition);
    return true;
  }

  private close(index: number): void {
    this.enter(index, this.writtenIn(index) > 0 ? CLOSED : EMPTY);
  }

  private enter(index: number, condition: number): UsedZone {
    const zone = { condition, writtenBlocks: this.writtenIn(index) };
    if (condition === EMPTY) this.used.delete(index);
    else this.used.set(index, zone);
    if (condition === IMPLICITLY_OPEN || condition === EXPLICITLY_OPEN) this.open.add(index);
    else this.open.delete(index);
    return zone;
  }

  private writtenIn(index: number): number {
    return this.used.get(index)?.writtenBlocks ?? 0;
  }

  /** The last zone may be short. */
  private blocksIn(index: number): number {
    return Math.min(this.zoneBlocks, this.store.blocks - index * this.zoneBlocks);
  }
}
