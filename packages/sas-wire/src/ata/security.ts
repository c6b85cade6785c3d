/** The Security feature set, and the TRUSTED commands that carry security protocols (ACS-3). */
import { getLe16, setLe16 } from "../bytes.js";
import { ATA_PAGE_BYTES } from "./commands.js";
import {
  fisCount,
  fisDevice,
  fisFeatures,
  fisLba,
  setFisCount,
  setFisDevice,
  setFisFeatures,
  setFisLba,
  writeCommandFis,
} from "./fis.js";

/** The data of SECURITY SET PASSWORD, UNLOCK, ERASE UNIT and DISABLE PASSWORD. */
export interface AtaPassword {
  /** 32 bytes. */
  readonly password: Uint8Array;
  readonly master: boolean;
  /** For ERASE UNIT. */
  readonly enhanced: boolean;
  /** For SET PASSWORD: the master password may erase the disk, but not unlock it. */
  readonly maximum: boolean;
  readonly masterIdentifier: number;
}

const Control = { MASTER: 0x0001, ENHANCED: 0x0002, MAXIMUM: 0x0100 } as const;
const Offset = { CONTROL: 0, PASSWORD: 2, MASTER_IDENTIFIER: 34 } as const;

/** A short password is padded with zeroes, and a long one is cut. */
export function buildAtaPassword(fields: Partial<AtaPassword>): Uint8Array {
  const data = new Uint8Array(ATA_PAGE_BYTES);
  const kind = (fields.master ? Control.MASTER : 0) | (fields.enhanced ? Control.ENHANCED : 0);
  setLe16(data, Offset.CONTROL, kind | (fields.maximum ? Control.MAXIMUM : 0));
  data.set(fields.password?.subarray(0, Offset.MASTER_IDENTIFIER - Offset.PASSWORD) ?? [], Offset.PASSWORD);
  setLe16(data, Offset.MASTER_IDENTIFIER, fields.masterIdentifier ?? 0);
  return data;
}

/** Reads the page that `buildAtaPassword` makes. */
export function parseAtaPassword(data: Uint8Array): AtaPassword {
  const control = getLe16(data, Offset.CONTROL);
  return {
    password: data.slice(Offset.PASSWORD, Offset.MASTER_IDENTIFIER),
    master: (control & Control.MASTER) !== 0,
    enhanced: (control & Control.ENHANCED) !== 0,
    maximum: (control & Control.MAXIMUM) !== 0,
    masterIdentifier: getLe16(data, Offset.MASTER_IDENTIFIER),
  };
}

/** A TRUSTED command. */
export interface AtaTrustedRequest {
  readonly protocol: number;
  /** The field whose meaning the protocol gives. */
  readonly specific: number;
  /** Of 512 bytes; 0 for TRUSTED NON-DATA. */
  readonly pages: number;
  /** For TRUSTED NON-DATA: it stands for a TRUSTED RECEIVE, and not a TRUSTED SEND. */
  readonly receive?: boolean;
}

/** Bit 24 of a 28-bit LBA, which is in the Device register. */
const NON_DATA_RECEIVE = 0x01;

/** Makes `fis` one of the five TRUSTED commands. */
export function writeTrustedFis(fis: Uint8Array, command: number, request: AtaTrustedRequest): void {
  writeCommandFis(fis, command);
  setFisFeatures(fis, request.protocol);
  setFisCount(fis, request.pages & 0xff);
  setFisLba(fis, request.specific * 0x100 + (request.pages >>> 8));
  if (request.receive && request.pages === 0) setFisDevice(fis, NON_DATA_RECEIVE);
}

/** Reads any of the five. */
export function parseTrustedFis(fis: Uint8Array): Required<AtaTrustedRequest> {
  const lba = fisLba(fis) % 2 ** 24;
  return {
    protocol: fisFeatures(fis) & 0xff,
    specific: lba >>> 8,
    pages: ((lba & 0xff) << 8) | (fisCount(fis) & 0xff),
    receive: (fisDevice(fis) & NON_DATA_RECEIVE) !== 0,
  };
}
