// The basic header segment (RFC 7143, 11.2). Tags and sequence numbers are held as signed 32-bit integers, which the
// engine never boxes, and whose wrapping is the serial arithmetic that the protocol asks for.
import { getBe24, getBe32, getByte, setBe24, setBe32 } from "@scil/sas-wire";
import { DIGEST_BYTES, matchesDigest, NO_DIGESTS } from "./digest.js";

export const HEADER_BYTES = 48;
/** The reserved tag FFFFFFFFh. */
export const NO_TAG = -1;
export const FINAL = 0x80;
export const CONTINUE = 0x40;

export const RequestOpcode = {
  NOP_OUT: 0x00,
  SCSI_COMMAND: 0x01,
  TASK_MANAGEMENT: 0x02,
  LOGIN: 0x03,
  TEXT: 0x04,
  DATA_OUT: 0x05,
  LOGOUT: 0x06,
  SNACK: 0x10,
} as const;

export const ResponseOpcode = {
  NOP_IN: 0x20,
  SCSI_RESPONSE: 0x21,
  TASK_MANAGEMENT: 0x22,
  LOGIN: 0x23,
  TEXT: 0x24,
  DATA_IN: 0x25,
  LOGOUT: 0x26,
  R2T: 0x31,
  REJECT: 0x3f,
} as const;

const IMMEDIATE = 0x40;
const OPCODE_MASK = 0x3f;

/** Data segments are padded to a multiple of four bytes. */
export function padded(lengthBytes: number): number {
  return (lengthBytes + 3) & ~3;
}

/** A movable view of one received PDU. It is lent for one call, and so are the arrays that it gives out. */
export class Pdu {
  bytes: Uint8Array = new Uint8Array(0);
  start = 0;
  digests = NO_DIGESTS;

  get opcode(): number {
    return this.byte(0) & OPCODE_MASK;
  }
  get isImmediate(): boolean {
    return (this.byte(0) & IMMEDIATE) !== 0;
  }
  get flags(): number {
    return this.byte(1);
  }
  get isFinal(): boolean {
    return (this.flags & FINAL) !== 0;
  }
  /** In a login or text request: its text goes on in the next PDU. */
  get isContinued(): boolean {
    return (this.flags & CONTINUE) !== 0;
  }
  get additionalHeaderBytes(): number {
    return this.byte(4) * 4;
  }
  get dataBytes(): number {
    return getBe24(this.bytes, this.start + 5);
  }
  /** All that comes before the data: the header segments and their digest. */
  get dataOffset(): number {
    return HEADER_BYTES + this.additionalHeaderBytes + (this.digests.headerDigest ? DIGEST_BYTES : 0);
  }
  get totalBytes(): number {
    return this.dataOffset + padded(this.dataBytes) + (this.hasDataDigest ? DIGEST_BYTES : 0);
  }
  private get hasDataDigest(): boolean {
    return this.digests.dataDigest && this.dataBytes > 0;
  }
  get lunHigh(): number {
    return this.word(8);
  }
  get lunLow(): number {
    return this.word(12);
  }
  get isForLunZero(): boolean {
    return this.lunHigh === 0 && this.lunLow === 0;
  }
  get taskTag(): number {
    return this.word(16);
  }
  get transferTag(): number {
    return this.word(20);
  }
  get cmdSn(): number {
    return this.word(24);
  }
  get expStatSn(): number {
    return this.word(28);
  }

  isHeaderDamaged(): boolean {
    const { bytes, start } = this;
    return this.digests.headerDigest && !matchesDigest(bytes, start, start + this.dataOffset - DIGEST_BYTES);
  }

  isDataDamaged(): boolean {
    if (!this.hasDataDigest) return false;
    const start = this.start + this.dataOffset;
    return !matchesDigest(this.bytes, start, start + padded(this.dataBytes));
  }

  header(): Uint8Array {
    return this.bytes.subarray(this.start, this.start + HEADER_BYTES);
  }

  /** The data segment, in place. */
  data(): Uint8Array {
    const offset = this.start + this.dataOffset;
    return this.bytes.subarray(offset, offset + this.dataBytes);
  }

  byte(offset: number): number {
    return getByte(this.bytes, this.start + offset);
  }

  word(offset: number): number {
    return getBe32(this.bytes, this.start + offset) | 0;
  }
}

const BLANK_HEADER = new Uint8Array(HEADER_BYTES);

/** Starts a response header, clearing whatever the bytes held. */
export function beginHeader(header: Uint8Array, opcode: number, flags: number, taskTag: number): void {
  header.set(BLANK_HEADER);
  header[0] = opcode;
  header[1] = flags;
  setBe32(header, 16, taskTag);
}

export function setDataBytes(header: Uint8Array, lengthBytes: number): void {
  setBe24(header, 5, lengthBytes);
}

export function setTransferTag(header: Uint8Array, tag: number): void {
  setBe32(header, 20, tag);
}

export function setStatSn(header: Uint8Array, statSn: number): void {
  setBe32(header, 24, statSn);
}

export function setCommandWindow(header: Uint8Array, expCmdSn: number, maxCmdSn: number): void {
  setBe32(header, 28, expCmdSn);
  setBe32(header, 32, maxCmdSn);
}
