import { invariant } from "@scil/sci-base";
import type { BusAddress, DmaAllocator, DmaBlock } from "@scil/scif-sas";

/** What a bus gives for a read that nothing answers. */
const NO_DATA = 0xffffffff;

/**
 * The memory that a driver shares with a controller, as both see it. Each buffer gets a 4 GiB window of the bus to
 * itself, so finding it is one lookup and mapping it copies nothing.
 */
export class DmaMemory implements DmaAllocator {
  // Window 0 stays empty, so that a null address is never valid.
  private readonly buffers: (Uint8Array | undefined)[] = [undefined];
  private readonly words: (Uint32Array | undefined)[] = [undefined];
  /** Free windows form a list, the longest free first, so that a stale address finds nothing for as long as possible. */
  private readonly nextFree: number[] = [0];
  private firstFree = 0;
  private lastFree = 0;
  private mapped = 0;
  private strays = 0;

  /** Accesses by the controller to memory that is not mapped. A sound driver leaves this at 0. */
  get strayAccesses(): number {
    return this.strays;
  }

  /** How many callers' buffers the controller can reach now. */
  get mappedBuffers(): number {
    return this.mapped;
  }

  allocate(lengthBytes: number): DmaBlock {
    const words = new Uint32Array(Math.ceil(lengthBytes / 4));
    const bytes = new Uint8Array(words.buffer, 0, lengthBytes);
    const high = this.addWindow();
    this.buffers[high] = bytes;
    this.words[high] = words;
    return { high, low: 0, bytes };
  }

  map(buffer: Uint8Array, mapping: BusAddress): void {
    let high = this.firstFree;
    if (high === 0) high = this.addWindow();
    else this.firstFree = this.nextFree[high] ?? 0;
    this.buffers[high] = buffer;
    this.mapped++;
    mapping.high = high;
    mapping.low = 0;
  }

  unmap({ high }: BusAddress): void {
    invariant(this.buffers[high] !== undefined, "only a mapped buffer is unmapped");
    this.buffers[high] = undefined;
    this.mapped--;
    this.nextFree[high] = 0;
    if (this.firstFree === 0) this.firstFree = high;
    else this.nextFree[this.lastFree] = high;
    this.lastFree = high;
  }

  /** With `write32` and `span`, the controller's side: the DmaPort that a C600 takes. */
  read32(high: number, low: number): number {
    const word = this.words[high]?.[low >>> 2];
    if (word !== undefined) return word;
    const bytes = this.span(high, low, 4);
    return bytes ? new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true) : NO_DATA;
  }

  write32(high: number, low: number, value: number): void {
    const words = this.words[high];
    if (words !== undefined && low >>> 2 < words.length) {
      words[low >>> 2] = value;
      return;
    }
    const bytes = this.span(high, low, 4);
    if (bytes) new DataView(bytes.buffer, bytes.byteOffset).setUint32(0, value, true);
  }

  span(high: number, low: number, lengthBytes: number): Uint8Array | undefined {
    const buffer = this.buffers[high];
    if (buffer === undefined || low + lengthBytes > buffer.length) {
      this.strays++;
      return undefined;
    }
    return lengthBytes === buffer.length ? buffer : buffer.subarray(low, low + lengthBytes);
  }

  private addWindow(): number {
    this.words.push(undefined);
    this.nextFree.push(0);
    return this.buffers.push(undefined) - 1;
  }
}
