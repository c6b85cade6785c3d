// The key=value text of login and text PDUs (RFC 7143, 6.1).
import { Limit } from "../limits.js";
import { ProtocolError } from "./protocol-error.js";

export type TextPair = readonly [key: string, value: string];

const PAIR = /^([\w.+@#-]{1,63})=(.*)$/s;

/** One request and its answer, either of which may be cut anywhere and spread over several PDUs. */
export class TextExchange {
  private received: Uint8Array = new Uint8Array(0);
  private unsent: Uint8Array = new Uint8Array(0);

  get hasUnsent(): boolean {
    return this.unsent.length > 0;
  }

  collect(segment: Uint8Array): void {
    if (segment.length === 0) return;
    if (this.hasUnsent) throw new ProtocolError("sent more text before it had read the whole answer");
    if (this.received.length + segment.length > Limit.textBytes) {
      throw new ProtocolError(`sent more than ${Limit.textBytes} bytes of text in one request`);
    }
    this.received = Buffer.concat([this.received, segment]);
  }

  /** The pairs collected since the last call. */
  takeRequest(): TextPair[] {
    const entries = new TextDecoder().decode(this.received).split("\0");
    this.received = new Uint8Array(0);
    return entries.filter((entry) => entry !== "").map(parsePair);
  }

  answer(pairs: readonly TextPair[]): void {
    this.unsent = Buffer.from(pairs.map(([key, value]) => `${key}=${value}\0`).join(""));
  }

  /** The next part of the answer. */
  takeSegment(maxBytes: number): Uint8Array {
    const segment = this.unsent.subarray(0, maxBytes);
    this.unsent = this.unsent.subarray(segment.length);
    return segment;
  }
}

function parsePair(entry: string): TextPair {
  const [, key, value] = PAIR.exec(entry) ?? [];
  // The text is not quoted, as it may be part of an authentication.
  if (key === undefined || value === undefined) throw new ProtocolError("sent text that is not key=value");
  return [key, value];
}

/** A decimal or hexadecimal constant. */
export function parseNumber(value: string): number | undefined {
  return /^(\d+|0x[\da-f]+)$/i.test(value) ? Number(value) : undefined;
}

/** At least one byte, in hexadecimal or base64. An odd number of hex digits implies a leading zero. */
export function parseBinary(value: string): Uint8Array | undefined {
  const digits = value.slice(2);
  if (/^0x[\da-f]+$/i.test(value)) return Buffer.from(digits.length % 2 ? `0${digits}` : digits, "hex");
  return /^0b[a-z\d+/]{2,}={0,2}$/i.test(value) ? Buffer.from(digits, "base64") : undefined;
}

export function formatBinary(bytes: Uint8Array): string {
  return `0x${Buffer.from(bytes).toString("hex")}`;
}
