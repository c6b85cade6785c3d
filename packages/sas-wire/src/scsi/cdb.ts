import { getBe16, getBe24, getBe32, getBe64, getByte, setBe16, setBe32, setBe64 } from "../bytes.js";
import { Opcode, ServiceActionIn } from "./opcodes.js";
import type { SenseFormat } from "./sense.js";

const FUA = 0x08;
const LENGTH_BY_GROUP = Uint8Array.of(6, 10, 10, 0, 16, 12, 0, 0);

/** The operation code. */
export function cdbOpcode(cdb: Uint8Array): number {
  return getByte(cdb, 0);
}

/** The length that the operation code implies. A reserved or vendor's code implies none, so the array's length stands. */
export function cdbLengthBytes(cdb: Uint8Array): number {
  const opcode = cdbOpcode(cdb);
  if (opcode === Opcode.VARIABLE_LENGTH) return 8 + getByte(cdb, 7);
  return getByte(LENGTH_BY_GROUP, opcode >> 5) || cdb.length;
}

/** The service action, for an operation code that has them. */
export function cdbServiceAction(cdb: Uint8Array): number {
  return cdbOpcode(cdb) === Opcode.VARIABLE_LENGTH ? getBe16(cdb, 8) : getByte(cdb, 1) & 0x1f;
}

/** The first block of a READ, WRITE, VERIFY, SYNCHRONIZE CACHE or other block command of any length. */
export function cdbLba(cdb: Uint8Array): number {
  const length = cdbLengthBytes(cdb);
  if (length === 6) return getBe24(cdb, 1) & 0x1fffff;
  return length === 16 ? getBe64(cdb, 2) : getBe32(cdb, 2);
}

/** The number of blocks of a block command. In READ(6) and WRITE(6), zero means 256. */
export function cdbBlocks(cdb: Uint8Array): number {
  switch (cdbLengthBytes(cdb)) {
    case 6:
      return getByte(cdb, 4) || 256;
    case 10:
      return getBe16(cdb, 7);
    case 12:
      return getBe32(cdb, 6);
    default:
      return getBe32(cdb, 10);
  }
}

/** Sets the number of blocks. False if the CDB cannot say it: in the 6-byte form a count of zero means 256. */
export function setCdbBlocks(cdb: Uint8Array, blocks: number): boolean {
  const lengthBytes = cdbLengthBytes(cdb);
  if (lengthBytes === 6) cdb[4] = blocks;
  else if (lengthBytes === 10) setBe16(cdb, 7, blocks);
  else setBe32(cdb, lengthBytes === 12 ? 6 : 10, blocks);
  return cdbBlocks(cdb) === blocks;
}

/** Force unit access, in a READ or WRITE. The 6-byte forms have no such bit. */
export function cdbFua(cdb: Uint8Array): boolean {
  return cdbLengthBytes(cdb) !== 6 && (getByte(cdb, 1) & FUA) !== 0;
}

/** The format that a REQUEST SENSE asks for. */
export function cdbSenseFormat(cdb: Uint8Array): SenseFormat {
  return getByte(cdb, 1) & 0x01 ? "descriptor" : "fixed";
}

/** The most parameter data that the command may return; undefined if it has no such field. */
export function cdbAllocationBytes(cdb: Uint8Array): number | undefined {
  switch (cdbOpcode(cdb)) {
    case Opcode.REQUEST_SENSE:
    case Opcode.MODE_SENSE_6:
      return getByte(cdb, 4);
    case Opcode.INQUIRY:
    case Opcode.RECEIVE_DIAGNOSTIC_RESULTS:
      return getBe16(cdb, 3);
    case Opcode.READ_DEFECT_DATA_10:
    case Opcode.LOG_SENSE:
    case Opcode.MODE_SENSE_10:
    case Opcode.PERSISTENT_RESERVE_IN:
      return getBe16(cdb, 7);
    case Opcode.READ_BUFFER_10:
      return getBe24(cdb, 6);
    case Opcode.REPORT_LUNS:
    case Opcode.MAINTENANCE_IN:
    case Opcode.READ_DEFECT_DATA_12:
      return getBe32(cdb, 6);
    case Opcode.SERVICE_ACTION_IN_16:
    case Opcode.ZBC_IN:
      return getBe32(cdb, 10);
    default:
      return undefined;
  }
}

/** Parameter data cut to the command's allocation length. The length fields inside it keep their full values. */
export function cutToAllocation(cdb: Uint8Array, data: Uint8Array): Uint8Array {
  return data.subarray(0, cdbAllocationBytes(cdb));
}

/** Fills a 16-byte array with READ(16) or WRITE(16). */
export function writeReadWriteCdb(
  cdb16: Uint8Array,
  operation: "read" | "write",
  lba: number,
  blocks: number,
  fua: boolean,
): void {
  cdb16[0] = operation === "read" ? Opcode.READ_16 : Opcode.WRITE_16;
  cdb16[1] = fua ? FUA : 0;
  setBe64(cdb16, 2, lba);
  setBe32(cdb16, 10, blocks);
  setBe16(cdb16, 14, 0);
}

/** INQUIRY, for the standard data or one page of vital product data. */
export function buildInquiryCdb(lengthBytes: number, vpdPage?: number): Uint8Array {
  const cdb = Uint8Array.of(Opcode.INQUIRY, vpdPage === undefined ? 0 : 1, vpdPage ?? 0, 0, 0, 0);
  setBe16(cdb, 3, lengthBytes);
  return cdb;
}

/** READ CAPACITY (10), the only form that an optical drive knows. */
export function buildReadCapacity10Cdb(): Uint8Array {
  return Uint8Array.of(Opcode.READ_CAPACITY_10, 0, 0, 0, 0, 0, 0, 0, 0, 0);
}

/** READ CAPACITY(16), for all 32 bytes. */
export function buildReadCapacity16Cdb(): Uint8Array {
  const cdb = new Uint8Array(16);
  cdb[0] = Opcode.SERVICE_ACTION_IN_16;
  cdb[1] = ServiceActionIn.READ_CAPACITY_16;
  setBe32(cdb, 10, 32);
  return cdb;
}

/** SYNCHRONIZE CACHE(10), for the whole medium. */
export function buildSynchronizeCacheCdb(): Uint8Array {
  return Uint8Array.of(Opcode.SYNCHRONIZE_CACHE_10, 0, 0, 0, 0, 0, 0, 0, 0, 0);
}

/** TEST UNIT READY. */
export function buildTestUnitReadyCdb(): Uint8Array {
  return Uint8Array.of(Opcode.TEST_UNIT_READY, 0, 0, 0, 0, 0);
}
