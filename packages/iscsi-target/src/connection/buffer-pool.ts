import { Limit } from "../limits.js";
import { HEADER_BYTES, padded } from "../pdu/header.js";

const SMALLEST_BYTES = 512;
const NOTHING: Uint8Array = new Uint8Array(0);

/** Room for a PDU's header and then its data, so that both leave as one piece. It holds stale bytes when it is taken. */
export class PduBuffer {
  /** The header is at the start. */
  readonly bytes: Uint8Array;
  // A load tends to repeat one size, so each view is kept for the next command.
  private dataView = NOTHING;
  private pduView = NOTHING;

  constructor(readonly capacityBytes: number) {
    this.bytes = new Uint8Array(HEADER_BYTES + capacityBytes);
  }

  data(lengthBytes: number): Uint8Array {
    if (this.dataView.length !== lengthBytes) {
      this.dataView = new Uint8Array(this.bytes.buffer, HEADER_BYTES, lengthBytes);
    }
    return this.dataView;
  }

  /** The header, the data and its padding, which is cleared. */
  pdu(dataBytes: number): Uint8Array {
    const totalBytes = HEADER_BYTES + padded(dataBytes);
    for (let offset = HEADER_BYTES + dataBytes; offset < totalBytes; offset++) this.bytes[offset] = 0;
    if (this.pduView.length !== totalBytes) this.pduView = this.bytes.subarray(0, totalBytes);
    return this.pduView;
  }
}

/** The capacity of the buffer that would hold this much data. */
export function capacityFor(dataBytes: number): number {
  return 1 << sizeClass(dataBytes);
}

/** Free buffers, in sizes that are powers of two. */
export class BufferPool {
  private readonly free: PduBuffer[][] = Array.from({ length: 32 }, () => []);
  private freeBytes = 0;

  take(dataBytes: number): PduBuffer {
    const buffer = this.free[sizeClass(dataBytes)]?.pop();
    if (!buffer) return new PduBuffer(capacityFor(dataBytes));
    this.freeBytes -= buffer.capacityBytes;
    return buffer;
  }

  give(buffer: PduBuffer): void {
    if (this.freeBytes + buffer.capacityBytes > Limit.pooledBytes) {
      // Starting afresh keeps the sizes of an earlier load from shutting out those of this one.
      for (const buffers of this.free) buffers.length = 0;
      this.freeBytes = 0;
    }
    this.freeBytes += buffer.capacityBytes;
    this.free[sizeClass(buffer.capacityBytes)]?.push(buffer);
  }
}

function sizeClass(dataBytes: number): number {
  return 32 - Math.clz32(Math.max(dataBytes, SMALLEST_BYTES) - 1);
}
