import type { Writable } from "node:stream";
import { Limit } from "../limits.js";
import { appendDigest, crc32c, DIGEST_BYTES, NO_DIGESTS } from "../pdu/digest.js";
import { HEADER_BYTES, padded, setDataBytes } from "../pdu/header.js";
import type { BufferPool, PduBuffer } from "./buffer-pool.js";
import type { SequenceNumbers, StatSnUse } from "./sequence.js";

const NO_DATA: Uint8Array = new Uint8Array(0);
const PADDING = new Uint8Array(3);

/** Numbers and frames outgoing PDUs, and sends all that one turn of the event loop produces as one vectored write. */
export class Sender {
  /** The memory that the socket has not yet finished with. */
  unsentBytes = 0;
  digests = NO_DIGESTS;
  private unsentBuffers = 0;
  /** The pooled buffers that `pieces` lie in. */
  private batch: PduBuffer[] = [];
  private readonly pieces: Uint8Array[] = [];

  constructor(
    private readonly socket: Writable,
    private readonly numbers: SequenceNumbers,
    private readonly pool: BufferPool,
    private readonly onSent: (buffers: number) => void,
  ) {}

  get isCongested(): boolean {
    return this.unsentBytes > Limit.unsentBytes || this.unsentBuffers > Limit.unsentBuffers;
  }

  /** Sends a copy of a header and its data. */
  send(header: Uint8Array, data = NO_DATA, statSn: StatSnUse = "take"): void {
    const buffer = this.pool.take(data.length);
    buffer.bytes.set(header);
    buffer.bytes.set(data, HEADER_BYTES);
    this.sendBuffer(buffer, data.length, statSn);
  }

  /** Sends a PDU that was built in a pooled buffer, and gives the buffer back afterwards. */
  sendBuffer(buffer: PduBuffer, dataBytes: number, statSn: StatSnUse): void {
    if (this.digests.headerDigest || this.digests.dataDigest) {
      this.sendParts(buffer.bytes.subarray(0, HEADER_BYTES), buffer.data(dataBytes), statSn);
    } else {
      this.finishHeader(buffer.bytes, dataBytes, statSn);
      this.queue(buffer.pdu(dataBytes));
    }
    this.giveBackWhenSent(buffer);
  }

  /** Sends a header and its data in place. The data's buffer must then go to `giveBackWhenSent`. */
  sendParts(header: Uint8Array, data: Uint8Array, statSn: StatSnUse): void {
    this.finishHeader(header, data.length, statSn);
    this.queue(this.digests.headerDigest ? withDigest(header) : header);
    if (data.length === 0) return;
    this.queue(data);
    const paddingBytes = padded(data.length) - data.length;
    if (this.digests.dataDigest) this.queue(paddingAndDigest(data, paddingBytes));
    else if (paddingBytes > 0) this.queue(PADDING.subarray(0, paddingBytes));
  }

  giveBackWhenSent(buffer: PduBuffer): void {
    this.batch.push(buffer);
    this.unsentBytes += buffer.capacityBytes;
    this.unsentBuffers++;
  }

  readonly flush = (): void => {
    const { socket, pieces, batch } = this;
    const last = pieces.pop();
    if (!last) return;
    this.batch = [];
    if (socket.writable) {
      socket.cork();
      for (const piece of pieces) socket.write(piece);
      socket.write(last, () => this.sent(batch));
      socket.uncork();
    }
    pieces.length = 0;
  };

  private finishHeader(header: Uint8Array, dataBytes: number, statSn: StatSnUse): void {
    setDataBytes(header, dataBytes);
    this.numbers.stamp(header, statSn);
  }

  private queue(piece: Uint8Array): void {
    if (this.pieces.push(piece) === 1) process.nextTick(this.flush);
  }

  private sent(batch: readonly PduBuffer[]): void {
    for (const buffer of batch) {
      this.unsentBytes -= buffer.capacityBytes;
      this.pool.give(buffer);
    }
    this.unsentBuffers -= batch.length;
    this.onSent(batch.length);
  }
}

function withDigest(header: Uint8Array): Uint8Array {
  const bytes = Buffer.allocUnsafe(HEADER_BYTES + DIGEST_BYTES);
  bytes.set(header);
  appendDigest(bytes, HEADER_BYTES);
  return bytes;
}

function paddingAndDigest(data: Uint8Array, paddingBytes: number): Uint8Array {
  const bytes = Buffer.allocUnsafe(paddingBytes + DIGEST_BYTES).fill(0);
  appendDigest(bytes, paddingBytes, crc32c(data, 0, data.length));
  return bytes;
}
