// Header and data digests: CRC32C, sent with its low byte first (RFC 7143, 13.1).

export const DIGEST_BYTES = 4;

/** Which digests a connection's PDUs carry, in both directions. */
export interface Digests {
  readonly headerDigest: boolean;
  readonly dataDigest: boolean;
}

/** Login PDUs never carry any. */
export const NO_DIGESTS: Digests = { headerDigest: false, dataDigest: false };

const REFLECTED_POLYNOMIAL = 0x82f63b78;
const ROWS = 8;
/** Row n holds the remainder of each byte followed by n zero bytes, so that eight bytes are taken in one step. */
const TABLE = Int32Array.from({ length: ROWS * 256 }, (_, index) => {
  let remainder = index & 0xff;
  for (let bits = 8 * (1 + (index >> 8)); bits > 0; bits--) {
    remainder = (remainder >>> 1) ^ (remainder & 1 ? REFLECTED_POLYNOMIAL : 0);
  }
  return remainder;
});

/** The CRC32C of a range, as a signed integer. `earlier` is that of the bytes before it, if there are any. */
export function crc32c(bytes: Uint8Array, start: number, end: number, earlier = 0): number {
  let crc = ~earlier;
  let offset = start;
  for (; offset + ROWS <= end; offset += ROWS) {
    const low = crc ^ word(bytes, offset);
    const high = word(bytes, offset + 4);
    crc = entry(7, low) ^ entry(6, low >> 8) ^ entry(5, low >> 16) ^ entry(4, low >> 24);
    crc ^= entry(3, high) ^ entry(2, high >> 8) ^ entry(1, high >> 16) ^ entry(0, high >> 24);
  }
  for (; offset < end; offset++) crc = (crc >>> 8) ^ entry(0, crc ^ (bytes[offset] ?? 0));
  return ~crc;
}

/** Whether a range is followed by its own digest. */
export function matchesDigest(bytes: Uint8Array, start: number, end: number): boolean {
  return crc32c(bytes, start, end) === word(bytes, end);
}

/** Fills a range's following four bytes with its digest. */
export function appendDigest(bytes: Buffer, end: number, earlier = 0): void {
  bytes.writeInt32LE(crc32c(bytes, 0, end, earlier), end);
}

function entry(row: number, byte: number): number {
  return TABLE[(row << 8) | (byte & 0xff)] ?? 0;
}

function word(bytes: Uint8Array, offset: number): number {
  const low = (bytes[offset] ?? 0) | ((bytes[offset + 1] ?? 0) << 8);
  return low | ((bytes[offset + 2] ?? 0) << 16) | ((bytes[offset + 3] ?? 0) << 24);
}
