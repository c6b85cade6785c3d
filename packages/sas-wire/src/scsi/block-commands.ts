/** The block commands beyond READ and WRITE (SBC-4): their formats, and the fields of their CDBs and parameter lists. */
import { getBe16, getBe32, getBe64, getByte } from "../bytes.js";
import { commandFormat } from "./command-formats.js";

const LBA_32 = "ff ff ff ff";
const LBA_64 = `${LBA_32} ${LBA_32}`;
const RANGE_10 = `${LBA_32} 00 ff ff 00`;
const RANGE_12 = `${LBA_32} ff ff ff ff 00 00`;
const RANGE_16 = `${LBA_64} ff ff ff ff 00 00`;
// The group number is a hint.
const GROUP_10 = { ignored: { 6: 0x3f } };
const GROUP_12 = { ignored: { 10: 0x3f } };
const GROUP_16 = { ignored: { 14: 0x3f } };
// So is FUA_NV.
const WRITE_HINTS_16 = { ignored: { 1: 0x02, 14: 0x3f } };
const OLD_LUN = { ignored: { 1: 0xe0 } };
const ACTION = { hasServiceAction: true };

/** The formats. Those of VERIFY say "out", but it takes data only with a byte check. */
export const BlockCommand = {
  REZERO_UNIT: commandFormat("none", "01 00 00 00 00 00", OLD_LUN),
  SEEK_6: commandFormat("none", "0b 1f ff ff 00 00", OLD_LUN),
  SEEK_10: commandFormat("none", `2b 00 ${LBA_32} 00 00 00 00`, OLD_LUN),
  VERIFY_10: commandFormat("out", `2f 16 ${RANGE_10}`, GROUP_10),
  VERIFY_12: commandFormat("out", `af 16 ${RANGE_12}`, GROUP_12),
  VERIFY_16: commandFormat("out", `8f 16 ${RANGE_16}`, GROUP_16),
  WRITE_AND_VERIFY_10: commandFormat("out", `2e 12 ${RANGE_10}`, GROUP_10),
  WRITE_AND_VERIFY_12: commandFormat("out", `ae 12 ${RANGE_12}`, GROUP_12),
  WRITE_AND_VERIFY_16: commandFormat("out", `8e 12 ${RANGE_16}`, GROUP_16),
  // The counts of these two end where that of a WRITE(16) does. The bytes before are reserved, or an atomic boundary.
  COMPARE_AND_WRITE: commandFormat("out", `89 18 ${LBA_64} 00 00 00 ff 00 00`, WRITE_HINTS_16),
  WRITE_ATOMIC_16: commandFormat("out", `9c 18 ${LBA_64} 00 00 ff ff 00 00`, WRITE_HINTS_16),
  ORWRITE_16: commandFormat("out", `8b 18 ${RANGE_16}`, WRITE_HINTS_16),
  PRE_FETCH_10: commandFormat("none", `34 02 ${RANGE_10}`, GROUP_10),
  PRE_FETCH_16: commandFormat("none", `90 02 ${RANGE_16}`, GROUP_16),
  UNMAP: commandFormat("out", "42 00 00 00 00 00 00 ff ff 00", GROUP_10),
  WRITE_SAME_10: commandFormat("out", `41 08 ${RANGE_10}`, GROUP_10),
  WRITE_SAME_16: commandFormat("out", `93 09 ${RANGE_16}`, GROUP_16),
  // Only the forms that mark a block as bad: they carry no data.
  WRITE_LONG_10: commandFormat("none", `3f c0 ${LBA_32} 00 00 00 00`),
  WRITE_LONG_16: commandFormat("none", `9f d1 ${LBA_64} 00 00 00 00 00 00`, ACTION),
  REASSIGN_BLOCKS: commandFormat("out", "07 03 00 00 00 00"),
  // CMPLST and the defect list's format mean nothing while the list is empty.
  FORMAT_UNIT: commandFormat("out", "04 30 00 00 00 00", { ignored: { 1: 0x0f, 2: 0xff } }),
  SANITIZE_OVERWRITE: commandFormat("out", "48 a1 00 00 00 00 00 ff ff 00", ACTION),
  SANITIZE_BLOCK_ERASE: commandFormat("none", "48 a2 00 00 00 00 00 00 00 00", ACTION),
  SANITIZE_CRYPTO_ERASE: commandFormat("none", "48 a3 00 00 00 00 00 00 00 00", ACTION),
  SANITIZE_EXIT_FAILURE_MODE: commandFormat("none", "48 9f 00 00 00 00 00 00 00 00", {
    ...ACTION,
    ignored: { 1: 0x20 },
  }),
} as const;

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

/** The addresses in a REASSIGN BLOCKS parameter list; undefined if its length is wrong. */
export function parseReassignList(cdb: Uint8Array, list: Uint8Array): number[] | undefined {
  const lengthBytes = isSet(cdb, 1, 0x01) ? getBe32(list, 0) : getBe16(list, 2);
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
