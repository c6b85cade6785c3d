const STAMP_BYTES = 8;

/** One write, in the order of events. */
export interface Write {
  readonly id: number;
  readonly lba: number;
  readonly blocks: number;
  readonly fua: boolean;
  readonly began: number;
  ended: number;
  /** A write that failed may or may not be on the disk. */
  acknowledged: boolean;
  durable: boolean;
  /** A power loss came while it may have been in the cache. */
  doubted: boolean;
}

/** What a disk may hold, worked out from its writes' starts and ends alone. It shares no code with the disks. */
export class DiskModel {
  /** Until this event, the disk may have been told to corrupt reads. */
  corruptsUntil = 0;
  private events = 0;
  private readonly writes: Write[] = [];
  private readonly writesByBlock = new Map<number, Write[]>();

  /** `startsBlank`: whether a block that was never written must read as zeroes. */
  constructor(
    private readonly blockSize: number,
    private readonly startsBlank: boolean,
  ) {}

  get writtenBlocks(): number[] {
    return [...this.writesByBlock.keys()].sort((one, other) => one - other);
  }

  now(): number {
    return ++this.events;
  }

  beginWrite(lba: number, blocks: number, fua: boolean): { write: Write; data: Uint8Array } {
    const id = this.writes.length + 1;
    const write = {
      id,
      lba,
      blocks,
      fua,
      began: this.now(),
      ended: Infinity,
      acknowledged: false,
      durable: false,
      doubted: false,
    };
    const data = new Uint8Array(blocks * this.blockSize);
    this.writes.push(write);
    for (let block = 0; block < blocks; block++) {
      fillBlock(data.subarray(block * this.blockSize, (block + 1) * this.blockSize), id, lba + block);
      this.writesByBlock.set(lba + block, [...(this.writesByBlock.get(lba + block) ?? []), write]);
    }
    return { write, data };
  }

  endWrite(write: Write, acknowledged: boolean): void {
    write.ended = this.now();
    write.acknowledged = acknowledged;
    write.durable = acknowledged && write.fua;
  }

  flushed(began: number): void {
    for (const write of this.writes) if (write.ended < began && !write.doubted) write.durable = true;
  }

  /** A write with FUA that is still on its way is either durable by its end, or fails. */
  powerLost(): void {
    for (const write of this.writes) if (!write.durable && !write.fua) write.doubted = true;
  }

  /** Says what is wrong with the data of a read that ends now, if anything is. */
  judgeRead(lba: number, data: Uint8Array, began: number): string | undefined {
    const expected = new Uint8Array(this.blockSize);
    for (let offset = 0; offset < data.length; offset += this.blockSize) {
      const block = lba + offset / this.blockSize;
      const bytes = data.subarray(offset, offset + this.blockSize);
      const allowed = this.candidates(block, began);
      if (allowed.includes(0) && !this.startsBlank) continue;
      const id = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
      fillBlock(expected, id, block);
      if (!isSame(expected, bytes)) return `block ${block} holds data that no one wrote there`;
      if (!allowed.includes(id))
        return `block ${block} holds ${nameOf(id)}, and not ${allowed.map(nameOf).join(" or ")}`;
    }
    return undefined;
  }

  /** The writes, and 0 for none, that no sure write had wholly followed when the read began. */
  private candidates(block: number, readBegan: number): number[] {
    const writes = this.writesByBlock.get(block) ?? [];
    const sure = writes.filter((write) => write.acknowledged && write.ended < readBegan && !write.doubted);
    const lastSureStart = sure.at(-1)?.began ?? 0;
    return [
      ...(sure.length === 0 ? [0] : []),
      ...writes.filter(({ ended }) => ended > lastSureStart).map(({ id }) => id),
    ];
  }
}

function isSame(one: Uint8Array, other: Uint8Array): boolean {
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}

function nameOf(id: number): string {
  return id === 0 ? "zeroes" : `write ${id}`;
}

/** A block names its write and its own place, so that a stale or a misplaced one shows. */
function fillBlock(block: Uint8Array, id: number, lba: number): void {
  block.fill(id === 0 ? 0 : ((id * 31 + lba) % 255) + 1);
  if (id === 0) return;
  const stamp = new DataView(block.buffer, block.byteOffset, STAMP_BYTES);
  stamp.setUint32(0, id, true);
  stamp.setUint32(4, lba % 2 ** 32, true);
}
