/** READ BUFFER and WRITE BUFFER (SPC-4). */
import { getBe24, getByte, setBe24 } from "../bytes.js";

/** The MODE field. */
export const BufferMode = {
  DATA: 0x02,
  DESCRIPTOR: 0x03,
  MICROCODE: 0x05,
  MICROCODE_WITH_OFFSETS: 0x07,
  MICROCODE_DEFERRED: 0x0e,
  ACTIVATE_MICROCODE: 0x0f,
} as const;

/** Where the fields of both commands begin, for sense data to point at. */
export const BufferField = { MODE: 1, ID: 2, OFFSET: 3, LENGTH: 6 } as const;

/** The fields of both commands. */
export interface BufferRequest {
  readonly mode: number;
  readonly id: number;
  readonly offsetBytes: number;
  readonly lengthBytes: number;
}

/** Reads either command. */
export function parseBufferRequest(cdb: Uint8Array): BufferRequest {
  return {
    mode: getByte(cdb, BufferField.MODE) & 0x1f,
    id: getByte(cdb, BufferField.ID),
    offsetBytes: getBe24(cdb, BufferField.OFFSET),
    lengthBytes: getBe24(cdb, BufferField.LENGTH),
  };
}

/** The descriptor of a buffer whose only valid offset is zero. One that does not exist has no capacity. */
export function buildBufferDescriptor(capacityBytes: number): Uint8Array {
  const data = Uint8Array.of(capacityBytes > 0 ? Math.ceil(Math.log2(capacityBytes)) : 0, 0, 0, 0);
  setBe24(data, 1, capacityBytes);
  return data;
}
