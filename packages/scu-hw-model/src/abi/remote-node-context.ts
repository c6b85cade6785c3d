/** The remote node context (RNC): a device, as the scheduler knows it. */

/** The size of one slot in the remote node table. */
export const NODE_CONTEXT_BYTES = 32;
/** The same, for indexing a Uint32Array. */
export const NODE_CONTEXT_DWORDS = 8;
/** The index that stands for no node. A table of 4,096 slots cannot use its last. */
export const NO_REMOTE_NODE = 0xfff;

/** Dword indexes in a remote node context. */
export const NodeWord = { HEADER: 0, SAS_ADDRESS_LOW: 1, SAS_ADDRESS_HIGH: 2, TIMEOUTS: 4, OPEN: 5 } as const;

const NEXUS_TIMER = 0x10000000;
const VALID = 0x40000000;
const IS_NODE = 0x80000000;

/** The HEADER word, with the I_T nexus loss timer on. `width` counts the phys that may connect to the node at once. */
export function encodeNodeHeader(node: number, port: number, width: number, valid: boolean): number {
  return (IS_NODE | NEXUS_TIMER | (valid ? VALID : 0) | node | (width << 16) | (port << 20)) >>> 0;
}

/** Whether a HEADER word is that of a valid remote node context. */
export function nodeIsValid(header: number): boolean {
  return header >>> 30 === 3;
}

/** The logical port in a HEADER word. */
export function nodePort(header: number): number {
  return (header >>> 20) & 0x7;
}

/** Whether a HEADER word asks for the I_T nexus loss timer. */
export function nodeHasNexusTimer(header: number): boolean {
  return (header & NEXUS_TIMER) !== 0;
}

/** The TIMEOUTS word, from limits on a connection in units of 100 microseconds. */
export function encodeNodeTimeouts(occupancy: number, inactivity: number): number {
  return (occupancy | (inactivity << 16)) >>> 0;
}

/** The OPEN word. `rateCode` comes from encodeRate. */
export function encodeNodeOpen(rateCode: number): number {
  return rateCode << 16;
}

/** The code of the connection rate in an OPEN word. */
export function nodeRateCode(open: number): number {
  return (open >>> 16) & 0xf;
}
