/** ATA PASS-THROUGH (SAT): an ATA command inside a CDB, and its ending registers inside sense data. */
import {
  FisBytes,
  fisCount,
  fisDevice,
  fisError,
  fisLba,
  fisStatus,
  setFisCount,
  setFisDevice,
  setFisFeatures,
  setFisLba,
  writeCommandFis,
  writeStatusFis,
} from "../ata/fis.js";
import { getBe16, getBe32, getByte, getLe16, setBe16 } from "../bytes.js";
import { cdbOpcode } from "./cdb.js";
import type { DataDirection } from "./logical-unit.js";
import { Opcode } from "./opcodes.js";

/** The PROTOCOL field. */
export const PassThroughProtocol = {
  HARD_RESET: 0,
  SOFT_RESET: 1,
  NON_DATA: 3,
  PIO_IN: 4,
  PIO_OUT: 5,
  DMA: 6,
  DIAGNOSTIC: 8,
  UDMA_IN: 10,
  UDMA_OUT: 11,
  NCQ: 12,
  RETURN_RESPONSE: 15,
} as const;

/** What an ATA PASS-THROUGH asks for. */
export interface PassThrough {
  readonly protocol: number;
  /** Whether the upper bytes of the registers count. */
  readonly extend: boolean;
  /** CK_COND: return the registers even after success. */
  readonly wantsRegisters: boolean;
  readonly direction: DataDirection;
  /** The command, as a Register FIS. */
  readonly fis: Uint8Array;
}

/** A device's ending registers, as sense data carries them. */
export interface AtaReturn {
  /** A Register FIS to the host. */
  readonly registers: Uint8Array;
  readonly extend: boolean;
}

const Flag = { CK_COND: 0x20, T_DIR: 0x08, BYTE_BLOCK: 0x04, T_LENGTH: 0x03 } as const;
export const ATA_RETURN_DESCRIPTOR = 0x09;
/** Which byte of the LBA each of six bytes holds, in the 16-byte CDB and in the descriptor. */
const INTERLEAVED_LBA = [3, 0, 4, 1, 5, 2];
const LBA28_LIMIT = 2 ** 24;

function getInterleavedLba(bytes: Uint8Array, at: number): number {
  return INTERLEAVED_LBA.reduce((lba, place, index) => lba + getByte(bytes, at + index) * 256 ** place, 0);
}

function interleavedLba(lba: number): number[] {
  return INTERLEAVED_LBA.map((place) => Math.floor(lba / 256 ** place) % 256);
}

function fieldsOf(cdb: Uint8Array): {
  flagsAt: number;
  features: number;
  count: number;
  lba: number;
  deviceAt: number;
} {
  switch (cdbOpcode(cdb)) {
    case Opcode.ATA_PASS_THROUGH_12:
      return {
        flagsAt: 1,
        features: getByte(cdb, 3),
        count: getByte(cdb, 4),
        lba: getLe16(cdb, 5) + getByte(cdb, 7) * 2 ** 16,
        deviceAt: 8,
      };
    case Opcode.ATA_PASS_THROUGH_16:
      return {
        flagsAt: 1,
        features: getBe16(cdb, 3),
        count: getBe16(cdb, 5),
        lba: getInterleavedLba(cdb, 7),
        deviceAt: 13,
      };
    default:
      return {
        flagsAt: 10,
        features: getBe16(cdb, 20),
        count: getBe16(cdb, 22),
        lba: getBe16(cdb, 14) * 2 ** 32 + getBe32(cdb, 16),
        deviceAt: 24,
      };
  }
}

/** Reads the 12, 16 or 32-byte form. */
export function parsePassThrough(cdb: Uint8Array): PassThrough {
  const { flagsAt, deviceAt, ...wide } = fieldsOf(cdb);
  const extend = cdbOpcode(cdb) !== Opcode.ATA_PASS_THROUGH_12 && (getByte(cdb, flagsAt) & 0x01) !== 0;
  const flags = getByte(cdb, flagsAt + 1);
  const features = extend ? wide.features : wide.features & 0xff;
  const count = extend ? wide.count : wide.count & 0xff;
  const fis = new Uint8Array(FisBytes.REGISTER);
  writeCommandFis(fis, getByte(cdb, deviceAt + 1));
  setFisFeatures(fis, features);
  setFisCount(fis, count);
  setFisLba(fis, extend ? wide.lba : wide.lba % LBA28_LIMIT);
  setFisDevice(fis, getByte(cdb, deviceAt));
  const direction = flags & Flag.T_DIR ? "in" : "out";
  return {
    protocol: (getByte(cdb, flagsAt) >> 1) & 0x0f,
    extend,
    wantsRegisters: (flags & Flag.CK_COND) !== 0,
    direction: flags & Flag.T_LENGTH ? direction : "none",
    fis,
  };
}

/** A 28-bit command that always returns its registers: PIO in if it has pages to read, and otherwise non-data. */
export function buildPassThroughCdb(
  ata: { command: number; features?: number; count?: number; lba?: number; device?: number },
  dataIn: boolean,
): Uint8Array {
  const protocol = dataIn ? PassThroughProtocol.PIO_IN : PassThroughProtocol.NON_DATA;
  const flags = Flag.CK_COND | (dataIn ? Flag.T_DIR | Flag.BYTE_BLOCK | 2 : 0);
  const { command, features = 0, count = 0, lba = 0, device = 0 } = ata;
  return Uint8Array.of(
    Opcode.ATA_PASS_THROUGH_16,
    protocol << 1,
    flags,
    0,
    features,
    0,
    count,
    ...interleavedLba(lba),
    device,
    command,
    0,
  );
}

/** The ATA Status Return descriptor. */
export function buildAtaReturnDescriptor({ registers, extend }: AtaReturn): Uint8Array {
  const lba = interleavedLba(extend ? fisLba(registers) : fisLba(registers) % LBA28_LIMIT);
  const bytes = Uint8Array.of(
    ATA_RETURN_DESCRIPTOR,
    12,
    Number(extend),
    fisError(registers),
    0,
    0,
    ...lba,
    fisDevice(registers),
    fisStatus(registers),
  );
  setBe16(bytes, 4, extend ? fisCount(registers) : fisCount(registers) & 0xff);
  return bytes;
}

export function parseAtaReturnDescriptor(bytes: Uint8Array): AtaReturn {
  const registers = new Uint8Array(FisBytes.REGISTER);
  writeStatusFis(registers, getByte(bytes, 13), getByte(bytes, 3));
  setFisCount(registers, getBe16(bytes, 4));
  setFisLba(registers, getInterleavedLba(bytes, 6));
  setFisDevice(registers, getByte(bytes, 12));
  return { registers, extend: (getByte(bytes, 2) & 0x01) !== 0 };
}

/** Fixed-format sense has room only for the lower bytes, and for whether the upper ones are zero. */
export function setFixedAtaReturn(sense: Uint8Array, { registers, extend }: AtaReturn): void {
  const [count, lba] = [fisCount(registers), fisLba(registers)];
  const upper = extend ? 0x80 | (count > 0xff ? 0x40 : 0) | (lba >= LBA28_LIMIT ? 0x20 : 0) : 0;
  const low = lba % LBA28_LIMIT;
  sense.set([fisError(registers), fisStatus(registers), fisDevice(registers), count], 3);
  sense.set([upper, low, low >> 8, low >> 16], 8);
}
