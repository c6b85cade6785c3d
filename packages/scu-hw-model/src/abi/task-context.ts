/**
 * The task context (TC): one command, as the driver hands it over. SSP and SMP units are kept as big-endian dwords,
 * so that each group of four bytes is reversed in memory. FISes and data are kept as they cross the wire.
 */

/** The size of one entry in the task table. */
export const TASK_CONTEXT_BYTES = 256;
/** The same, for indexing a Uint32Array. */
export const TASK_CONTEXT_DWORDS = 64;
/** The most that a task, or one scatter-gather element, can move. */
export const MAX_TASK_BYTES = 0xffffff;
/** The room that a task's response address must have. */
export const SSP_RESPONSE_BUFFER_BYTES = 280;

/** Dword indexes in a task context. */
export const TaskWord = {
  /** See encodeTaskHeader. */
  HEADER: 0,
  /** See encodeTaskTarget. */
  TARGET: 1,
  /** TaskFlag bits. */
  FLAGS: 2,
  /** The length in dwords of what is at the command address, for all but a raw SATA frame. */
  COMMAND_DWORDS: 4,
  /** The length of the data; for a raw SATA frame, of what is at the command address. */
  TRANSFER_BYTES: 5,
  /** The frame's first dword: an SspFrame, or the start of a FIS or SMP request whose rest is at the command address. */
  FRAME_HEAD: 6,
  /** encodeSspTag for SSP; the NCQ tag for a queued SATA command. */
  TAG: 10,
  DATA_OFFSET: 11,
  COMMAND_HIGH: 12,
  COMMAND_LOW: 13,
  RESPONSE_HIGH: 14,
  RESPONSE_LOW: 15,
  PHASE: 16,
  /** The first scatter-gather pair. */
  SGL: 24,
  /** Room for a second pair, used only if the first links to it. */
  SECOND_SGL: 32,
} as const;

/** The protocol engine that runs a task. */
export const TaskProtocol = { SMP: 0, SSP: 1, STP: 2 } as const;

/** HIGH is sent even while the remote node is TX-suspended. */
export const TaskPriority = { NORMAL: 0, HEAD_OF_QUEUE: 1, HIGH: 2 } as const;

/** Task types of SSP and SMP. A command without data is a READ, and a task management function a RAW_FRAME. */
export const SasTaskType = { READ: 0, WRITE: 1, SMP_REQUEST: 2, RAW_FRAME: 4 } as const;

/** Task types of STP. A RAW_FRAME completes once its FIS is sent, and the answers arrive as unsolicited frames. */
export const SataTaskType = {
  DMA_IN: 0,
  NCQ_READ: 1,
  PACKET_DMA_IN: 2,
  RAW_FRAME: 3,
  DMA_OUT: 8,
  NCQ_WRITE: 9,
  PACKET_DMA_OUT: 10,
} as const;

/** Whether a SataTaskType moves data to the device. */
export function sataTaskWrites(type: number): boolean {
  return type >= SataTaskType.DMA_OUT;
}

/** Bits of the FLAGS word. */
export const TaskFlag = { SKIP_GOOD_RESPONSE: 0x400, CONTROL_FRAME: 0x1000 } as const;

/** The first dword of an SSP frame's header. */
export const SspFrame = { COMMAND: 0x06000000, RESPONSE: 0x07000000, TASK: 0x16000000 } as const;

/** The bit of the HEADER word that the driver sets before it posts an abort. */
export const TASK_ABORT_BIT = 0x20000000;

const INITIATOR = 0x4;
const VALID = 0x40000000;

/** The HEADER word of a valid initiator task. `rateCode` comes from encodeRate. */
export function encodeTaskHeader(
  protocol: number,
  priority: number,
  rateCode: number,
  port: number,
  task: number,
): number {
  return VALID | INITIATOR | priority | (rateCode << 3) | (port << 10) | (protocol << 13) | (task << 16);
}

/** Whether a HEADER word is that of a valid task context. */
export function taskIsValid(header: number): boolean {
  return header >>> 30 === 1;
}

/** One of TaskProtocol. */
export function taskProtocol(header: number): number {
  return (header >>> 13) & 0x7;
}

/** One of TaskPriority. */
export function taskPriority(header: number): number {
  return header & 0x3;
}

/** The TARGET word. `type` is a SasTaskType or a SataTaskType. */
export function encodeTaskTarget(node: number, type: number): number {
  return (node | (type << 28)) >>> 0;
}

/** The remote node in a TARGET word. */
export function taskNode(target: number): number {
  return target & 0xfff;
}

/** The task type in a TARGET word. */
export function taskType(target: number): number {
  return target >>> 28;
}

/** The count in a COMMAND_DWORDS word. */
export function taskCommandDwords(word: number): number {
  return word & 0xff;
}

/** The count in a TRANSFER_BYTES word or a scatter-gather element's LENGTH. */
export function transferBytes(word: number): number {
  return word & MAX_TASK_BYTES;
}

/** The TAG word of an SSP task, which is also the fifth dword of a frame's header. */
export function encodeSspTag(tag: number): number {
  return ((tag << 16) | 0xffff) >>> 0;
}

/** The tag in that word. */
export function sspTag(word: number): number {
  return word >>> 16;
}

/** The task that an SSP tag belongs to. The upper four bits are the driver's, for a sequence number. */
export function taskOfSspTag(tag: number): number {
  return tag & 0xfff;
}

/** The tag in the TAG word of a queued SATA command. */
export function taskNcqTag(word: number): number {
  return word & 0x1f;
}

/** Dword indexes in a scatter-gather pair: two elements, then the address of the next pair or zero. */
export const SglPair = { A: 0, B: 3, NEXT_HIGH: 6, NEXT_LOW: 7, DWORDS: 8 } as const;

/** Dword indexes in one element of a pair. */
export const SglElement = { HIGH: 0, LOW: 1, LENGTH: 2 } as const;
