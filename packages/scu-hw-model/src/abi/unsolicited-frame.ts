/**
 * Frames that the hardware leaves to the driver. Each slot has a header, and a buffer that a table of 64-bit addresses
 * (low half first) points to. A header is one control dword and then the start of the frame:
 *
 * | Frame    | In the header            | In the buffer               | Dwords     |
 * |----------|--------------------------|-----------------------------|------------|
 * | IDENTIFY | all of it                | nothing                     | big-endian |
 * | SSP      | the 24-byte frame header | the information unit        | big-endian |
 * | SMP      | the first dword          | the rest                    | big-endian |
 * | FIS      | the first dword          | the rest, in 1 KiB portions | as sent    |
 */

/** The size of a slot's header. */
export const FRAME_HEADER_BYTES = 64;
/** The size of a slot's buffer. */
export const FRAME_BUFFER_BYTES = 1024;
/** The size of a slot's entry in the address table. */
export const FRAME_TABLE_ENTRY_BYTES = 8;

/** Dword indexes in a header. SSP_TAG is read with sspTag. */
export const FrameWord = { CONTROL: 0, FRAME: 1, SSP_TAG: 5 } as const;

/** The CONTROL word of an address frame. */
export const ADDRESS_FRAME = 0x10;

/** The CONTROL word of any other frame, from its TaskProtocol. */
export function encodeFrameControl(protocol: number): number {
  return protocol << 1;
}

/** Whether a CONTROL word is that of an address frame. */
export function isAddressFrame(control: number): boolean {
  return (control & ADDRESS_FRAME) !== 0;
}

/** The TaskProtocol in a CONTROL word. */
export function frameProtocol(control: number): number {
  return (control >>> 1) & 0x7;
}

/** The number of slots that Scu.FRAME_QUEUE_CONTROL describes. */
export function frameQueueSlots(control: number): number {
  return control & 0xfff;
}

/** The value of Scu.FRAME_PUT. */
export function encodeFramePut(index: number, cycle: number): number {
  return index | (cycle << 12);
}

/** The value of Scu.FRAME_GET, with the queue enabled: every slot before `index` is released. */
export function encodeFrameGet(index: number, cycle: number): number {
  return (0x80000000 | encodeFramePut(index, cycle)) >>> 0;
}

/** The index in Scu.FRAME_GET or Scu.FRAME_PUT. */
export function framePointerIndex(pointer: number): number {
  return pointer & 0xfff;
}

/** Whether Scu.FRAME_GET lets the controller write frames. */
export function frameQueueEnabled(get: number): boolean {
  return get >>> 31 === 1;
}

/** The cycle in Scu.FRAME_GET or Scu.FRAME_PUT. */
export function framePointerCycle(pointer: number): number {
  return (pointer >>> 12) & 1;
}
