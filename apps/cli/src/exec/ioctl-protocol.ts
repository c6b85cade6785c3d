/** The exchange with the preloaded library: the structures in preload/ioctl.c, on a little-endian machine. */

export const REQUEST_HEADER_BYTES = 32;
const KINDS = ["scsi", "smp", "other"] as const;
const MAX_COMMAND_BYTES = 252;
const MAX_DATA_BYTES = 0xffffff;

export interface IoctlRequest {
  readonly node: bigint;
  readonly kind: (typeof KINDS)[number] | undefined;
  /** The number of an ioctl other than SG_IO. */
  readonly code: number;
  readonly command: Buffer;
  readonly out: Buffer;
  readonly inBytes: number;
  /** 0 for the default. */
  readonly timeoutMs: number;
}

export interface IoctlReply {
  /** An errno, which makes the ioctl itself fail. */
  readonly error?: number;
  readonly status?: number;
  readonly hostStatus?: number;
  readonly sense?: Uint8Array;
  readonly data?: Uint8Array;
  readonly residual?: number;
}

/** The length of the whole request that begins with this header, or undefined if the library would not have sent it. */
export function requestBytes(header: Buffer): number | undefined {
  const [commandBytes, outBytes, inBytes] = [header.readUInt32LE(16), header.readUInt32LE(20), header.readUInt32LE(24)];
  const fits = commandBytes <= MAX_COMMAND_BYTES && Math.max(outBytes, inBytes) <= MAX_DATA_BYTES;
  return fits ? REQUEST_HEADER_BYTES + commandBytes + outBytes : undefined;
}

export function parseRequest(bytes: Buffer): IoctlRequest {
  const outStart = REQUEST_HEADER_BYTES + bytes.readUInt32LE(16);
  return {
    node: bytes.readBigUInt64LE(0),
    kind: KINDS[bytes.readUInt32LE(8)],
    code: bytes.readUInt32LE(12),
    command: bytes.subarray(REQUEST_HEADER_BYTES, outStart),
    out: bytes.subarray(outStart),
    inBytes: bytes.readUInt32LE(24),
    timeoutMs: bytes.readUInt32LE(28),
  };
}

export function buildReply(reply: IoctlReply, durationMs: number): Buffer {
  const { error = 0, status = 0, hostStatus = 0, data = Buffer.alloc(0), residual = 0 } = reply;
  const sense = reply.sense?.subarray(0, 256) ?? Buffer.alloc(0);
  const header = Uint32Array.of(error, status, hostStatus, sense.length, data.length, residual, durationMs);
  return Buffer.concat([new Uint8Array(header.buffer), sense, data]);
}
