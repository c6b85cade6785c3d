// A small initiator. It shares no code with the target's codec, so that one misreading of the RFC cannot cancel out.
import { connect, type Socket } from "node:net";

export const NONE = 0xffffffff;
export const TARGET = "iqn.2026-12.local.test:disk";

export interface Request {
  opcode: number;
  immediate?: boolean;
  flags?: number;
  lun?: number;
  tag?: number;
  /** 32-bit fields, by offset. */
  words?: Record<number, number>;
  cdb?: Uint8Array;
  data?: Uint8Array | undefined;
}

export class Response {
  constructor(readonly bytes: Buffer) {}
  get opcode() {
    return this.bytes[0];
  }
  get flags() {
    return this.bytes.readUInt8(1);
  }
  get code() {
    return this.bytes[2];
  }
  get status() {
    return this.bytes[3];
  }
  get data() {
    return this.bytes.subarray(48, 48 + this.bytes.readUIntBE(5, 3));
  }
  get tag() {
    return this.word(16);
  }
  get transferTag() {
    return this.word(20);
  }
  get statSn() {
    return this.word(24);
  }
  get window() {
    return ((this.word(32) - this.word(28)) | 0) + 1;
  }
  get loginStatus() {
    return this.bytes.readUInt16BE(36);
  }
  /** Positive for an overflow. */
  get residual() {
    return this.flags & 0x04 ? this.word(44) : this.flags & 0x02 ? -this.word(44) : 0;
  }
  get keys() {
    return Object.fromEntries(pairs(this.data));
  }
  word(offset: number) {
    return this.bytes.readUInt32BE(offset);
  }
}

export function text(keys: Record<string, string | number | undefined>): Buffer {
  const entries = Object.entries(keys).filter(([, value]) => value !== undefined);
  return Buffer.from(entries.map(([key, value]) => `${key}=${value}\0`).join(""));
}

export function pairs(data: Buffer): string[][] {
  const entries = data.toString().split("\0").slice(0, -1);
  return entries.map((entry) => entry.split("="));
}

export function encode(request: Request): Buffer {
  const data = request.data ?? new Uint8Array(0);
  const bytes = Buffer.alloc(48 + Math.ceil(data.length / 4) * 4);
  bytes.set([request.opcode | (request.immediate ? 0x40 : 0), request.flags ?? 0x80]);
  bytes.writeUIntBE(data.length, 5, 3);
  bytes[9] = request.lun ?? 0;
  bytes.writeUInt32BE(request.tag ?? 0, 16);
  for (const [offset, value] of Object.entries(request.words ?? {})) bytes.writeUInt32BE(value >>> 0, Number(offset));
  if (request.cdb) bytes.set(request.cdb, 32);
  bytes.set(data, 48);
  return bytes;
}

/** Bit by bit, as the RFC defines it. */
export function digest(bytes: Uint8Array): Buffer {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x82f63b78 : crc >>> 1;
  }
  return Buffer.from([~crc, ~crc >> 8, ~crc >> 16, ~crc >> 24]);
}

export function addDigests(pdu: Buffer, { headerDigest, dataDigest }: Initiator["digests"]): Buffer {
  const header = pdu.subarray(0, 48 + pdu.readUInt8(4) * 4);
  const data = pdu.subarray(header.length);
  const headerParts = headerDigest ? [header, digest(header)] : [header];
  return Buffer.concat([...headerParts, data, ...(dataDigest && data.length > 0 ? [digest(data)] : [])]);
}

export class Initiator {
  private static count = 0;
  readonly socket: Socket;
  readonly closed: Promise<unknown>;
  isid = ++Initiator.count;
  /** Close to the end of its range, so that every test crosses the wrap. */
  cmdSn = 0xfffffffe;
  digests = { headerDigest: false, dataDigest: false };
  /** The offset of a byte to damage in the next PDU sent; from its end if negative. */
  damageAt: number | undefined;
  private nextTag = 0x7ffffffe;
  private input = Buffer.alloc(0);
  private readonly responses: Response[] = [];
  private wake = () => {};

  constructor(port: number) {
    this.socket = connect({ port, host: "127.0.0.1", noDelay: true });
    this.socket.on("error", () => {});
    this.socket.on("data", (chunk) => this.parse(chunk));
    this.socket.on("close", () => this.wake());
    this.closed = new Promise((resolve) => this.socket.once("close", resolve));
  }

  /** Numbers a request and sends it. Returns its task tag. */
  send(request: Request): number {
    const tag = request.tag ?? this.nextTag++;
    this.transmit(encode({ ...request, tag, words: { 24: this.cmdSn, ...request.words } }));
    if (!request.immediate && request.words?.[24] === undefined) this.cmdSn++;
    return tag;
  }

  async next(): Promise<Response> {
    for (;;) {
      const response = this.responses.shift();
      if (response) return response;
      if (this.socket.closed) throw new Error("the target closed the connection");
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }

  ask(request: Request): Promise<Response> {
    this.send(request);
    return this.next();
  }

  loginStep(flags: number, data?: Uint8Array, words = {}): Promise<Response> {
    return this.ask({ opcode: 0x03, immediate: true, flags, tag: 1, data, words: { 8: this.isid, ...words } });
  }

  login(keys: Parameters<typeof text>[0] = {}): Promise<Response> {
    return this.loginStep(0x87, text({ InitiatorName: "iqn.2026-12.local.test:host", TargetName: TARGET, ...keys }));
  }

  /** Its reply comes after whatever the target had to say about earlier requests. */
  nop(data?: Uint8Array): Promise<Response> {
    return this.ask({ opcode: 0x00, immediate: true, words: { 20: NONE }, data });
  }

  command(cdb: Uint8Array, flags: number, expectedBytes: number, more: Partial<Request> = {}): number {
    return this.send({ opcode: 0x01, flags, cdb, ...more, words: { 20: expectedBytes, ...more.words } });
  }

  dataOut(tag: number, transferTag: number, dataSn: number, offset: number, data: Uint8Array, final = true): void {
    const words = { 20: transferTag, 36: dataSn, 40: offset };
    this.transmit(encode({ opcode: 0x05, flags: final ? 0x80 : 0, tag, words, data }));
  }

  /** Collects one command's Data-In PDUs and status. */
  async result() {
    const pdus: Response[] = [];
    let last: Response;
    do {
      last = await this.next();
      pdus.push(last);
    } while (last.opcode === 0x25 && !(last.flags & 0x01));
    const data = Buffer.concat(pdus.filter((pdu) => pdu.opcode === 0x25).map((pdu) => pdu.data));
    const sense = last.opcode === 0x21 && last.data.length > 0 ? last.data.subarray(2) : undefined;
    return { pdus, data, sense, status: last.status, residual: last.residual, tag: last.tag };
  }

  read(cdb: Uint8Array, expectedBytes: number, more: Partial<Request> = {}) {
    this.command(cdb, 0xc1, expectedBytes, more);
    return this.result();
  }

  /** A write with immediate data only. */
  write(cdb: Uint8Array, data: Uint8Array, more: Partial<Request> = {}) {
    this.command(cdb, 0xa1, data.length, { data, ...more });
    return this.result();
  }

  private transmit(pdu: Buffer): void {
    const bytes = addDigests(pdu, this.digests);
    if (this.damageAt !== undefined) {
      const offset = (this.damageAt + bytes.length) % bytes.length;
      bytes[offset] = bytes.readUInt8(offset) ^ 1;
    }
    this.damageAt = undefined;
    this.socket.write(bytes);
  }

  private parse(chunk: Buffer): void {
    this.input = Buffer.concat([this.input, chunk]);
    while (this.input.length >= 48) {
      const dataStart = this.digests.headerDigest ? 52 : 48;
      const dataEnd = dataStart + Math.ceil(this.input.readUIntBE(5, 3) / 4) * 4;
      const totalBytes = dataEnd + (this.digests.dataDigest && dataEnd > dataStart ? 4 : 0);
      if (this.input.length < totalBytes) break;
      const pdu = Buffer.concat([this.input.subarray(0, 48), this.input.subarray(dataStart, dataEnd)]);
      if (!addDigests(pdu, this.digests).equals(this.input.subarray(0, totalBytes))) throw new Error("wrong digest");
      this.responses.push(new Response(pdu));
      this.input = this.input.subarray(totalBytes);
    }
    this.wake();
  }
}
