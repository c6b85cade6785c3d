/** The host's memory, as a bus master sees it. `high` and `low` are the unsigned halves of a bus address. */
export interface DmaPort {
  /** Dwords are little-endian. */
  read32(high: number, low: number): number;
  write32(high: number, low: number, value: number): void;
  /** The memory itself, not a copy, or undefined if there is none. The controller keeps no span across calls. */
  span(high: number, low: number, lengthBytes: number, access: "read" | "write"): Uint8Array | undefined;
}

const MAX_LOW = 0xffffffff;

/** Reaches memory at an offset from a bus address, carrying into the high half where a structure crosses 4 GiB. */
export class HostMemory {
  constructor(private readonly dma: DmaPort) {}

  read(high: number, low: number, dword: number): number {
    const at = low + dword * 4;
    return at > MAX_LOW ? this.dma.read32(high + 1, at >>> 0) : this.dma.read32(high, at);
  }

  write(high: number, low: number, dword: number, value: number): void {
    const at = low + dword * 4;
    this.dma.write32(at > MAX_LOW ? high + 1 : high, at >>> 0, value);
  }

  span(high: number, low: number, offset: number, bytes: number, access: "read" | "write"): Uint8Array | undefined {
    const at = low + offset;
    return this.dma.span(at > MAX_LOW ? high + 1 : high, at >>> 0, bytes, access);
  }
}
