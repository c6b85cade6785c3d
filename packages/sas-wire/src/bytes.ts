// Field access for every format here. Bytes past the end read as zero and writes to them are dropped, so that a short
// frame from a cable or a client never throws. Wide fields use arithmetic, as bit operators would cut them to 32 bits.
// Those of 32 bits are on every I/O's path, so they call nothing: the compiler inlines only so many calls into one function.

const TWO_TO_32 = 2 ** 32;

/** One byte; 0 past the end. */
export function getByte(bytes: Uint8Array, offset: number): number {
  return bytes[offset] ?? 0;
}

/** Reads a big-endian 16-bit field. */
export function getBe16(bytes: Uint8Array, offset: number): number {
  return (getByte(bytes, offset) << 8) | getByte(bytes, offset + 1);
}

/** Writes a big-endian 16-bit field. */
export function setBe16(bytes: Uint8Array, offset: number, value: number): void {
  bytes[offset] = value >>> 8;
  bytes[offset + 1] = value;
}

/** Reads a big-endian 24-bit field. */
export function getBe24(bytes: Uint8Array, offset: number): number {
  return (getByte(bytes, offset) << 16) | getBe16(bytes, offset + 1);
}

/** Writes a big-endian 24-bit field. */
export function setBe24(bytes: Uint8Array, offset: number, value: number): void {
  bytes[offset] = value >>> 16;
  setBe16(bytes, offset + 1, value);
}

/** Reads an unsigned big-endian 32-bit field. */
export function getBe32(bytes: Uint8Array, offset: number): number {
  const high = ((bytes[offset] ?? 0) << 24) | ((bytes[offset + 1] ?? 0) << 16);
  return (high | ((bytes[offset + 2] ?? 0) << 8) | (bytes[offset + 3] ?? 0)) >>> 0;
}

/** Writes an unsigned big-endian 32-bit field. */
export function setBe32(bytes: Uint8Array, offset: number, value: number): void {
  bytes[offset] = value >>> 24;
  bytes[offset + 1] = value >>> 16;
  bytes[offset + 2] = value >>> 8;
  bytes[offset + 3] = value;
}

/** Reads a big-endian 64-bit field. Exact below 2^53; a larger value is rounded, and so stays out of any real range. */
export function getBe64(bytes: Uint8Array, offset: number): number {
  return getBe32(bytes, offset) * TWO_TO_32 + getBe32(bytes, offset + 4);
}

/** Writes a big-endian 64-bit field. */
export function setBe64(bytes: Uint8Array, offset: number, value: number): void {
  setBe32(bytes, offset, Math.floor(value / TWO_TO_32));
  setBe32(bytes, offset + 4, value);
}

/** Reads a little-endian 16-bit field. */
export function getLe16(bytes: Uint8Array, offset: number): number {
  return getByte(bytes, offset) | (getByte(bytes, offset + 1) << 8);
}

/** Writes a little-endian 16-bit field. */
export function setLe16(bytes: Uint8Array, offset: number, value: number): void {
  bytes[offset] = value;
  bytes[offset + 1] = value >>> 8;
}

/** Reads an unsigned little-endian 32-bit field. */
export function getLe32(bytes: Uint8Array, offset: number): number {
  const low = (bytes[offset] ?? 0) | ((bytes[offset + 1] ?? 0) << 8);
  return (low | ((bytes[offset + 2] ?? 0) << 16) | ((bytes[offset + 3] ?? 0) << 24)) >>> 0;
}

/** Writes an unsigned little-endian 32-bit field. */
export function setLe32(bytes: Uint8Array, offset: number, value: number): void {
  bytes[offset] = value;
  bytes[offset + 1] = value >>> 8;
  bytes[offset + 2] = value >>> 16;
  bytes[offset + 3] = value >>> 24;
}

/** Reads a little-endian 48-bit field. */
export function getLe48(bytes: Uint8Array, offset: number): number {
  return getLe32(bytes, offset) + getLe16(bytes, offset + 4) * TWO_TO_32;
}

/** Writes a little-endian 48-bit field. */
export function setLe48(bytes: Uint8Array, offset: number, value: number): void {
  setLe32(bytes, offset, value);
  setLe16(bytes, offset + 4, Math.floor(value / TWO_TO_32));
}

/** Reads a little-endian 64-bit field. Exact below 2^53; a larger value is rounded, and so stays out of any real range. */
export function getLe64(bytes: Uint8Array, offset: number): number {
  return getLe32(bytes, offset) + getLe32(bytes, offset + 4) * TWO_TO_32;
}

/** Reads a text field without its padding of spaces or NULs. An unprintable byte becomes "?". */
export function getAscii(bytes: Uint8Array, offset: number, lengthBytes: number): string {
  let text = "";
  for (const code of bytes.subarray(offset, offset + lengthBytes)) {
    text += code === 0 ? " " : String.fromCharCode(printable(code));
  }
  return text.trim();
}

/** Writes a left-aligned text field, cut or padded with spaces to fit. An unprintable character becomes "?". */
export function setAscii(bytes: Uint8Array, offset: number, lengthBytes: number, text: string): void {
  for (let index = 0; index < lengthBytes; index++) {
    bytes[offset + index] = index < text.length ? printable(text.charCodeAt(index)) : 0x20;
  }
}

/** Bytes as lower-case hex pairs, such as "12 00 ff". */
export function toHex(bytes: Uint8Array, separator = " "): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(separator);
}

function printable(code: number): number {
  return code >= 0x20 && code <= 0x7e ? code : 0x3f;
}
