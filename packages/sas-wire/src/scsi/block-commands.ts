/** The block commands beyond READ and WRITE (SBC-4): the fields of their CDBs and parameter lists. */
import { getBe16, getBe32, getBe64, getByte } from "../bytes.js";

/** What the data of a VERIFY or WRITE AND VERIFY is compared with. */
export const ByteCheck = { NONE: 0, EVERY_BLOCK: 1, RESERVED: 2, ONE_BLOCK: 3 } as const;

/** The BYTCHK field. */
export function cdbByteCheck(cdb: Uint8Array): number {
  return (getByte(cdb, 1) >> 1) & 0x03;
}

/** The UNMAP and NDOB (no data-out buffer: the block is zeroes) bits of a WRITE SAME. */
export function parseWriteSame(cdb: Uint8Array): { unmap: boolean; noData: boolean } {
  return { unmap: isSet(cdb, 1, 0x08), noData: isSet(cdb, 1, 0x01) };
}

/** The WR_UNCOR and COR_DIS bits of a WRITE LONG. */
export function parseWriteLong(cdb: Uint8Array): { uncorrectable: boolean; correctionDisabled: boolean } {
  return { uncorrectable: isSet(cdb, 1, 0x40), correctionDisabled: isSet(cdb, 1, 0x80) };
}

/** The first bytes of a REASSIGN BLOCKS parameter list, which alone say how long it is. */
export const REASSIGN_HEADER_BYTES = 4;

/** The length of a whole REASSIGN BLOCKS parameter list, from its header. */
export function reassignListBytes(cdb: Uint8Array, header: Uint8Array): number {
  return REASSIGN_HEADER_BYTES + (isSet(cdb, 1, 0x01) ? getBe32(header, 0) : getBe16(header, 2));
}

/** The addresses in a REASSIGN BLOCKS parameter list; undefined if its length is wrong. */
export function parseReassignList(cdb: Uint8Array, list: Uint8Array): number[] | undefined {
  const lengthBytes = reassignListBytes(cdb, list) - REASSIGN_HEADER_BYTES;
  const [lbaBytes, getLba] = isSet(cdb, 1, 0x02) ? [8, getBe64] : [4, getBe32];
  if (lengthBytes % lbaBytes !== 0 || 4 + lengthBytes > list.length) return undefined;
  return Array.from({ length: lengthBytes / lbaBytes }, (_, index) => getLba(list, 4 + index * lbaBytes));
}

/** What a FORMAT UNIT asks for. */
export interface FormatRequest {
  /** Zero without FMTDATA. */
  readonly headerBytes: number;
  readonly immediate: boolean;
  /** Whether the host asked for the medium to be checked: FOV without DCRT. */
  readonly certify: boolean;
  /** The offset of a field that asks for protection, an initialization pattern or a defect list, or is invalid. */
  readonly refusedByte: number | undefined;
}

/** Reads a FORMAT UNIT and the header of its parameter list. */
export function parseFormatUnit(cdb: Uint8Array, list: Uint8Array): FormatRequest {
  if (!isSet(cdb, 1, 0x10)) return { headerBytes: 0, immediate: false, certify: false, refusedByte: undefined };
  const isLong = isSet(cdb, 1, 0x20);
  const hasOptions = isSet(list, 1, 0x80);
  let refusedByte: number | undefined;
  if (isLong ? getBe32(list, 4) : getBe16(list, 2)) refusedByte = isLong ? 4 : 2;
  if (isSet(list, 1, hasOptions ? 0x08 : 0x78)) refusedByte = 1;
  if (getByte(list, 0) !== 0) refusedByte = 0;
  const certify = hasOptions && !isSet(list, 1, 0x20);
  return { headerBytes: isLong ? 8 : 4, immediate: isSet(list, 1, 0x02), certify, refusedByte };
}

/** The IMMED and AUSE (allow unrestricted exit from a failure) bits of a SANITIZE, and the length of its list. */
export function parseSanitize(cdb: Uint8Array): { immediate: boolean; unrestrictedExit: boolean; listBytes: number } {
  return { immediate: isSet(cdb, 1, 0x80), unrestrictedExit: isSet(cdb, 1, 0x20), listBytes: getBe16(cdb, 7) };
}

/** The parameter list of SANITIZE with OVERWRITE. */
export interface OverwriteRequest {
  readonly passes: number;
  /** Whether each pass inverts the one before. */
  readonly invert: boolean;
  readonly pattern: Uint8Array;
}

/** Undefined if the list has no passes, no pattern, less pattern than it declares, or a vendor's test mode. */
export function parseOverwriteList(list: Uint8Array): OverwriteRequest | undefined {
  const passes = getByte(list, 0) & 0x1f;
  const pattern = list.subarray(4, 4 + getBe16(list, 2));
  if (passes === 0 || isSet(list, 0, 0x60) || getByte(list, 1) !== 0) return undefined;
  if (pattern.length === 0 || pattern.length < getBe16(list, 2)) return undefined;
  return { passes, invert: isSet(list, 0, 0x80), pattern };
}

function isSet(bytes: Uint8Array, offset: number, mask: number): boolean {
  return (getByte(bytes, offset) & mask) !== 0;
}
