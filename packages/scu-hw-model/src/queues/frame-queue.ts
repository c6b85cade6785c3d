import { Scu } from "../abi/scu-registers.js";
import {
  encodeFramePut,
  FRAME_HEADER_BYTES,
  FRAME_TABLE_ENTRY_BYTES,
  framePointerCycle,
  framePointerIndex,
  frameQueueEnabled,
  frameQueueSlots,
} from "../abi/unsolicited-frame.js";
import type { HostMemory } from "../controller/host-memory.js";
import type { RegisterFile } from "../controller/register-file.js";

/** A frame for the driver, as the dwords that go into a slot. */
export interface Frame {
  readonly phy: number;
  readonly node: number;
  /** The control dword, then the start of the frame. */
  readonly header: readonly number[];
  readonly buffer: readonly number[];
  readonly damaged?: boolean;
}

const HEADER_DWORDS = FRAME_HEADER_BYTES / 4;
const TABLE_ENTRY_DWORDS = FRAME_TABLE_ENTRY_BYTES / 4;
/** With these left free, no move of the get pointer can be a whole lap, which would look like none. */
const SPARE_SLOTS = 2;

/** The ring of unsolicited frames in host memory. */
export class FrameQueue {
  /**
   * Counted from moves of the get pointer, and not by comparing pointers and cycle bits. Linux wraps its pointer one
   * slot early and keeps its cycle in another bit, so it releases the last slot before that is used, and this is -1.
   */
  private slotsInUse = 0;

  constructor(
    private readonly scu: RegisterFile,
    private readonly memory: HostMemory,
  ) {}

  get held(): number {
    return Math.max(0, this.slotsInUse);
  }

  get hasRoom(): boolean {
    return frameQueueEnabled(this.scu.get(Scu.FRAME_GET)) && this.slotsInUse < this.slots - SPARE_SLOTS;
  }

  /** Returns the slot that the frame went into. */
  put(frame: Frame): number {
    const { scu, memory } = this;
    const pointer = scu.get(Scu.FRAME_PUT);
    const slot = framePointerIndex(pointer);
    const headersHigh = scu.get(Scu.FRAME_HEADERS_HIGH);
    const headersLow = scu.get(Scu.FRAME_HEADERS_LOW);
    for (let dword = 0; dword < HEADER_DWORDS; dword++) {
      memory.write(headersHigh, headersLow, slot * HEADER_DWORDS + dword, frame.header[dword] ?? 0);
    }
    const tableHigh = scu.get(Scu.FRAME_TABLE_HIGH);
    const tableLow = scu.get(Scu.FRAME_TABLE_LOW);
    const low = memory.read(tableHigh, tableLow, slot * TABLE_ENTRY_DWORDS);
    const high = memory.read(tableHigh, tableLow, slot * TABLE_ENTRY_DWORDS + 1);
    for (const [dword, value] of frame.buffer.entries()) memory.write(high, low, dword, value);

    const cycle = framePointerCycle(pointer);
    scu.set(Scu.FRAME_PUT, slot + 1 >= this.slots ? encodeFramePut(0, cycle ^ 1) : encodeFramePut(slot + 1, cycle));
    this.slotsInUse++;
    return slot;
  }

  /** The driver has written the get pointer. */
  release(before: number, after: number): void {
    const { slots } = this;
    if (!frameQueueEnabled(before) || slots === 0) this.slotsInUse = 0;
    else this.slotsInUse -= (((framePointerIndex(after) - framePointerIndex(before)) % slots) + slots) % slots;
  }

  private get slots(): number {
    return frameQueueSlots(this.scu.get(Scu.FRAME_QUEUE_CONTROL));
  }
}
