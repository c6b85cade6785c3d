import { Limit } from "../limits.js";
import { HEADER_BYTES, Pdu } from "./header.js";
import { HeaderDigestError, ProtocolError } from "./protocol-error.js";

export interface PduSink {
  /** Checked before each PDU. */
  readonly wantsPdus: boolean;
  receive(pdu: Pdu): void;
}

/** Cuts a byte stream into PDUs. One that lies within a chunk is lent in place; one that spans chunks is copied once. */
export class PduReader {
  maxDataBytes: number = Limit.defaultSegmentBytes;
  /** The PDU being read, of which at least the header is whole whenever this class or its sink throws. */
  readonly pdu = new Pdu();
  private readonly splitHeader = new Uint8Array(HEADER_BYTES);
  /** Where a split PDU is gathered: `splitHeader` at first, then as much of `room` as it is known to need. */
  private partial: Uint8Array = this.splitHeader;
  /** Kept for the next PDU, because every large write is split. */
  private room = new Uint8Array(0);
  private partialBytes = 0;

  constructor(private readonly sink: PduSink) {}

  /** Returns the number of bytes used, which is all of them unless the sink wants no more. */
  read(chunk: Uint8Array): number {
    let offset = 0;
    while (offset < chunk.length && this.sink.wantsPdus) {
      if (this.partialBytes === 0 && chunk.length - offset >= HEADER_BYTES) {
        const totalBytes = this.view(chunk, offset, chunk.length - offset);
        if (totalBytes <= chunk.length - offset) {
          offset += totalBytes;
          this.sink.receive(this.pdu);
          continue;
        }
      }
      offset += this.gather(chunk, offset);
    }
    return offset;
  }

  private gather(chunk: Uint8Array, offset: number): number {
    const piece = chunk.subarray(offset, offset + this.partial.length - this.partialBytes);
    this.partial.set(piece, this.partialBytes);
    this.partialBytes += piece.length;
    if (this.partialBytes < this.partial.length) return piece.length;

    const totalBytes = this.view(this.partial, 0, this.partialBytes);
    if (totalBytes > this.partialBytes) {
      if (this.room.length < totalBytes) this.room = new Uint8Array(totalBytes);
      this.room.set(this.partial);
      this.partial = this.room.subarray(0, totalBytes);
    } else {
      this.partial = this.splitHeader;
      this.partialBytes = 0;
      this.sink.receive(this.pdu);
    }
    return piece.length;
  }

  /** The PDU's length; or that of its header alone, while some of the header or of its digest is still to come. */
  private view(bytes: Uint8Array, start: number, presentBytes: number): number {
    const { pdu } = this;
    pdu.bytes = bytes;
    pdu.start = start;
    if (pdu.digests.headerDigest && presentBytes < pdu.dataOffset) return pdu.dataOffset;
    if (pdu.isHeaderDamaged()) throw new HeaderDigestError("sent a header that does not match its digest");
    if (pdu.dataBytes > this.maxDataBytes) {
      throw new ProtocolError(`sent a data segment of ${pdu.dataBytes} bytes; the limit is ${this.maxDataBytes}`);
    }
    return pdu.totalBytes;
  }
}
