import type { DataDirection, DataMover } from "@scil/sas-wire";
import type { BlockFailure, BlockStore } from "../disk/block-store.js";
import type { Verdict } from "../faults/transport-faults.js";

const NO_BYTES = new Uint8Array(0);

/** The data that a command wants moved: a command says what, and its transport decides when and how. Reusable. */
export class DataPhase implements DataMover {
  direction: DataDirection = "none";
  lengthBytes = 0;
  /** The reply or parameter list, when the data is not blocks. */
  bytes: Uint8Array = NO_BYTES;
  /** The first failure of the store. Nothing moves after it. */
  failure: BlockFailure | undefined = undefined;
  private store: BlockStore | undefined = undefined;
  private lba = 0;
  private fua = false;
  /** The bit of the data that a fault flips, or -1. */
  private flippedBit = -1;

  clear(): void {
    this.direction = "none";
    this.lengthBytes = 0;
    this.bytes = NO_BYTES;
    this.failure = undefined;
    this.store = undefined;
    this.flippedBit = -1;
  }

  /** Lays a command's faults over the blocks that it has planned to move. */
  damage({ underrun, corruptAt }: Verdict): void {
    const { store } = this;
    if (!store) return;
    if (underrun) this.plan(this.direction, Math.floor(this.lengthBytes / store.blockSize / 2) * store.blockSize);
    if (corruptAt !== undefined) this.flippedBit = Math.floor(corruptAt * this.lengthBytes * 8);
  }

  /** Sends as much of a reply as the host has made room for. */
  send(bytes: Uint8Array, roomBytes = bytes.length): void {
    this.bytes = bytes;
    this.plan("in", Math.min(bytes.length, roomBytes));
  }

  /** Fetches a parameter list into `bytes`. */
  receive(lengthBytes: number): void {
    this.bytes = new Uint8Array(lengthBytes);
    this.plan("out", lengthBytes);
  }

  /** Moves blocks straight between the store and the host's buffer. */
  transferBlocks(direction: "in" | "out", store: BlockStore, lba: number, blocks: number, fua: boolean): void {
    this.store = store;
    this.lba = lba;
    this.fua = fua;
    this.plan(direction, blocks * store.blockSize);
  }

  move(span: Uint8Array, offset: number): void {
    const store = this.store;
    if (!store) {
      if (this.direction === "in") span.set(this.bytes.subarray(offset, offset + span.length));
      else this.bytes.set(span, offset);
    } else if (!this.failure) {
      this.failure = this.direction === "in" ? store.read(this.lba, offset, span) : store.write(this.lba, offset, span);
      if (this.flippedBit >= 0) this.flip(span, offset);
    }
  }

  /** Ends a transfer of blocks. A write that must be durable is so when this returns no failure. */
  commit(): BlockFailure | undefined {
    const { store, failure } = this;
    if (failure || !store || this.direction !== "out") return failure;
    return store.commit(this.lba, this.lengthBytes / store.blockSize, this.fua);
  }

  private flip(span: Uint8Array, offset: number): void {
    const at = Math.floor(this.flippedBit / 8) - offset;
    if (at >= 0 && at < span.length) span[at] = (span[at] ?? 0) ^ (1 << (this.flippedBit % 8));
  }

  private plan(direction: DataDirection, lengthBytes: number): void {
    this.direction = lengthBytes > 0 ? direction : "none";
    this.lengthBytes = lengthBytes;
  }
}
