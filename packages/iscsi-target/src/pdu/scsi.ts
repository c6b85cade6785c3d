// The PDUs that carry a SCSI command, its data and its status (RFC 7143, 11.3, 11.4, 11.7 and 11.8).
import { setBe16, setBe32 } from "@scil/sas-wire";
import { beginHeader, FINAL, NO_TAG, type Pdu, ResponseOpcode, setTransferTag } from "./header.js";

export const CDB_BYTES = 16;
export const TaskAttribute = { UNTAGGED: 0, SIMPLE: 1, ORDERED: 2, HEAD_OF_QUEUE: 3, ACA: 4 } as const;

const READ = 0x40;
const WRITE = 0x20;
const ATTRIBUTE_MASK = 0x07;
const OVERFLOW = 0x04;
const UNDERFLOW = 0x02;
const HAS_STATUS = 0x01;

export function commandReads(command: Pdu): boolean {
  return (command.flags & READ) !== 0;
}

export function commandWrites(command: Pdu): boolean {
  return (command.flags & WRITE) !== 0;
}

export function commandAttribute(command: Pdu): number {
  return command.flags & ATTRIBUTE_MASK;
}

export function commandExpectedBytes(command: Pdu): number {
  return command.word(20) >>> 0;
}

export function copyCdb(command: Pdu, into: Uint8Array): void {
  const { bytes, start } = command;
  for (let index = 0; index < CDB_BYTES; index++) into[index] = bytes[start + 32 + index] ?? 0;
}

export function dataOutSn(dataOut: Pdu): number {
  return dataOut.word(36);
}

export function dataOutOffset(dataOut: Pdu): number {
  return dataOut.word(40) >>> 0;
}

export function writeDataIn(header: Uint8Array, tag: number, dataSn: number, offset: number, endsBurst: boolean): void {
  beginHeader(header, ResponseOpcode.DATA_IN, endsBurst ? FINAL : 0, tag);
  setTransferTag(header, NO_TAG);
  setBe32(header, 36, dataSn);
  setBe32(header, 40, offset);
}

/** Makes a command's last Data-In its response too. The residual is positive for an overflow. */
export function addStatusToDataIn(header: Uint8Array, status: number, residualBytes: number): void {
  header[1] = FINAL | HAS_STATUS | residualFlag(residualBytes);
  setStatus(header, status, residualBytes);
}

/** `dataPdus` counts the R2T and Data-In PDUs that the command has had. The residual is positive for an overflow. */
export function writeScsiResponse(
  header: Uint8Array,
  tag: number,
  status: number,
  residualBytes: number,
  dataPdus: number,
): void {
  beginHeader(header, ResponseOpcode.SCSI_RESPONSE, FINAL | residualFlag(residualBytes), tag);
  setStatus(header, status, residualBytes);
  setBe32(header, 36, dataPdus);
}

/** The data segment of a SCSI Response. */
export function senseSegment(sense: Uint8Array): Uint8Array {
  const segment = new Uint8Array(2 + sense.length);
  setBe16(segment, 0, sense.length);
  segment.set(sense, 2);
  return segment;
}

/** An R2T for LUN 0, the only one that takes data. */
export function writeR2t(
  header: Uint8Array,
  tag: number,
  transferTag: number,
  r2tSn: number,
  offset: number,
  lengthBytes: number,
): void {
  beginHeader(header, ResponseOpcode.R2T, FINAL, tag);
  setTransferTag(header, transferTag);
  setBe32(header, 36, r2tSn);
  setBe32(header, 40, offset);
  setBe32(header, 44, lengthBytes);
}

function residualFlag(residualBytes: number): number {
  if (residualBytes === 0) return 0;
  return residualBytes > 0 ? OVERFLOW : UNDERFLOW;
}

function setStatus(header: Uint8Array, status: number, residualBytes: number): void {
  header[3] = status;
  setBe32(header, 44, Math.abs(residualBytes));
}
