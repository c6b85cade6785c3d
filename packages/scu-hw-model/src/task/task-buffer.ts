import type { DataMover } from "@scil/sas-wire";
import { SglElement, SglPair, transferBytes } from "../abi/task-context.js";
import type { HostMemory } from "../controller/host-memory.js";

/** Ends a list that loops without ever giving a byte. */
const MAX_EMPTY_ELEMENTS = 16;

/** A task's data buffer: a place in its scatter-gather list, which is fetched only as far as the data has got. */
export class TaskBuffer {
  lengthBytes = 0;
  movedBytes = 0;
  private pairHigh = 0;
  private pairLow = 0;
  /** The current pair, in dwords from that address. */
  private pairDword = 0;
  private elementsTaken = 0;
  private elementHigh = 0;
  private elementLow = 0;
  private elementBytes = 0;
  private elementOffset = 0;

  constructor(private readonly memory: HostMemory) {}

  get complete(): boolean {
    return this.movedBytes === this.lengthBytes;
  }

  start(high: number, low: number, firstPairDword: number, lengthBytes: number): void {
    this.lengthBytes = lengthBytes;
    this.movedBytes = 0;
    this.pairHigh = high;
    this.pairLow = low;
    this.pairDword = firstPairDword;
    this.elementsTaken = 0;
    this.elementBytes = 0;
    this.elementOffset = 0;
  }

  /** Hands the next bytes to the device, one span for each element. False if the list or the memory runs out. */
  move(lengthBytes: number, mover: DataMover, access: "read" | "write"): boolean {
    const endBytes = this.movedBytes + lengthBytes;
    while (this.movedBytes < endBytes) {
      if (this.elementOffset === this.elementBytes && !this.nextElement()) return false;
      const spanBytes = Math.min(endBytes - this.movedBytes, this.elementBytes - this.elementOffset);
      const span = this.memory.span(this.elementHigh, this.elementLow, this.elementOffset, spanBytes, access);
      if (!span) return false;
      mover.move(span, this.movedBytes);
      this.elementOffset += spanBytes;
      this.movedBytes += spanBytes;
    }
    return true;
  }

  private nextElement(): boolean {
    for (let tries = 0; tries < MAX_EMPTY_ELEMENTS; tries++) {
      if (this.elementsTaken === 2 && !this.nextPair()) return false;
      const element = this.elementsTaken++ === 0 ? SglPair.A : SglPair.B;
      this.elementOffset = 0;
      this.elementBytes = transferBytes(this.pairWord(element + SglElement.LENGTH));
      if (this.elementBytes > 0) {
        this.elementHigh = this.pairWord(element + SglElement.HIGH);
        this.elementLow = this.pairWord(element + SglElement.LOW);
        return true;
      }
    }
    return false;
  }

  private nextPair(): boolean {
    const high = this.pairWord(SglPair.NEXT_HIGH);
    const low = this.pairWord(SglPair.NEXT_LOW);
    if (high === 0 && low === 0) return false;
    this.pairHigh = high;
    this.pairLow = low;
    this.pairDword = 0;
    this.elementsTaken = 0;
    return true;
  }

  private pairWord(dword: number): number {
    return this.memory.read(this.pairHigh, this.pairLow, this.pairDword + dword);
  }
}
