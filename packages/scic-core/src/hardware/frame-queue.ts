import {
  encodeFrameGet,
  entryFrame,
  entryFrameIsDamaged,
  entryIndex,
  entryPhy,
  FRAME_BUFFER_BYTES,
  FRAME_HEADER_BYTES,
  FRAME_TABLE_ENTRY_BYTES,
  FrameWord,
  frameProtocol,
  isAddressFrame,
  NO_REMOTE_NODE,
  Scu,
  sspTag,
  TaskProtocol,
} from "@scil/scu-hw-model/abi";
import type { DmaAllocator } from "../platform.js";
import type { Frame } from "./notifications.js";
import type { Registers } from "./registers.js";
import { allocateTable, readSwapped, type SharedTable } from "./shared-table.js";

const SLOTS = 128;
const HEAD_BYTES = 4;

/** The unsolicited frames. Each is copied out and released at once, so slots come back in order and none can leak. */
export class FrameQueue {
  private readonly headers: SharedTable;
  private readonly buffers: SharedTable;
  private readonly addresses: SharedTable;
  private cycle = 0;

  constructor(
    private readonly registers: Registers,
    memory: DmaAllocator,
  ) {
    this.headers = allocateTable(memory, SLOTS * FRAME_HEADER_BYTES);
    this.buffers = allocateTable(memory, SLOTS * FRAME_BUFFER_BYTES);
    this.addresses = allocateTable(memory, SLOTS * FRAME_TABLE_ENTRY_BYTES);
    for (let slot = 0; slot < SLOTS; slot++) {
      this.addresses.words.set([this.buffers.low + slot * FRAME_BUFFER_BYTES, this.buffers.high], slot * 2);
    }
  }

  start(): void {
    const { registers, headers, addresses } = this;
    this.cycle = 0;
    registers.writeScu(Scu.FRAME_HEADERS_LOW, headers.low);
    registers.writeScu(Scu.FRAME_HEADERS_HIGH, headers.high);
    registers.writeScu(Scu.FRAME_TABLE_LOW, addresses.low);
    registers.writeScu(Scu.FRAME_TABLE_HIGH, addresses.high);
    registers.writeScu(Scu.FRAME_QUEUE_CONTROL, SLOTS);
    registers.writeScu(Scu.FRAME_PUT, 0);
    registers.writeScu(Scu.FRAME_GET, encodeFrameGet(0, 0));
  }

  /** Reads and releases the frame that a completion entry announces. */
  take(entry: number): Frame {
    const slot = entryFrame(entry);
    const header = (slot * FRAME_HEADER_BYTES) / 4;
    const kind = kindOf(this.headers.words[header + FrameWord.CONTROL] ?? 0);
    const frame: Frame = {
      kind,
      phyIndex: entryPhy(entry),
      nodeIndex: kind === "address" || entryIndex(entry) === NO_REMOTE_NODE ? undefined : entryIndex(entry),
      tag: sspTag(this.headers.words[header + FrameWord.SSP_TAG] ?? 0),
      bytes: this.contents(slot, kind),
      damaged: entryFrameIsDamaged(entry),
    };
    if (slot === SLOTS - 1) this.cycle ^= 1;
    this.registers.writeScu(Scu.FRAME_GET, encodeFrameGet((slot + 1) % SLOTS, this.cycle));
    return frame;
  }

  private contents(slot: number, kind: Frame["kind"]): Uint8Array {
    const head = slot * FRAME_HEADER_BYTES + FrameWord.FRAME * 4;
    const body = slot * FRAME_BUFFER_BYTES;
    if (kind === "address") return readSwapped(this.headers.bytes, head, FRAME_HEADER_BYTES - HEAD_BYTES);
    if (kind === "ssp") return readSwapped(this.buffers.bytes, body, FRAME_BUFFER_BYTES);
    const whole = new Uint8Array(HEAD_BYTES + FRAME_BUFFER_BYTES);
    whole.set(this.headers.bytes.subarray(head, head + HEAD_BYTES));
    whole.set(this.buffers.bytes.subarray(body, body + FRAME_BUFFER_BYTES), HEAD_BYTES);
    return kind === "fis" ? whole : readSwapped(whole, 0, whole.length);
  }
}

function kindOf(control: number): Frame["kind"] {
  if (isAddressFrame(control)) return "address";
  if (frameProtocol(control) === TaskProtocol.STP) return "fis";
  return frameProtocol(control) === TaskProtocol.SSP ? "ssp" : "smp";
}
