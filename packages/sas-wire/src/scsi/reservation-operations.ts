/** REPORT SUPPORTED OPERATION CODES, for a gateway that executes the reservation commands in front of a disk. */
import { getBe32, getByte, setBe32 } from "../bytes.js";
import { cdbOpcode, cdbServiceAction } from "./cdb.js";
import { RESERVATION_FORMATS } from "./reservation-formats.js";
import type { ScsiReply } from "./sense-conditions.js";
import { answerSupportedOperations, REPORT_SUPPORTED_OPERATION_CODES } from "./supported-operations.js";

const REPORTING_OPTIONS = 0x07;
const HEADER_BYTES = 4;
const DESCRIPTOR_BYTES = 8;
const TIMEOUTS_BYTES = 12;
const CTDP = 0x02;
/** Room for some 800 commands with their timeouts. */
const WHOLE_LIST_BYTES = 0x4000;

/**
 * If this CDB asks about reservation commands: the CDB to send the disk in its place, so that a list comes uncut, and
 * the room that its data needs.
 */
export function reservationOperationsQuery(cdb: Uint8Array): { cdb: Uint8Array; lengthBytes: number } | undefined {
  const { opcode, serviceAction } = REPORT_SUPPORTED_OPERATION_CODES;
  if (cdbOpcode(cdb) !== opcode || cdbServiceAction(cdb) !== serviceAction) return undefined;
  if (!asksForAll(cdb) && !isOurs(getByte(cdb, 3))) return undefined;
  const wide = Uint8Array.from(cdb);
  setBe32(wide, 6, WHOLE_LIST_BYTES);
  return { cdb: wide, lengthBytes: WHOLE_LIST_BYTES };
}

/** The disk's answer to that query, with the gateway's reservation commands in the place of any that the disk has. */
export function withReservationOperations(cdb: Uint8Array, diskReply: Uint8Array): ScsiReply {
  const ours = answerSupportedOperations(cdb, RESERVATION_FORMATS);
  if (!asksForAll(cdb) || !(ours instanceof Uint8Array)) return ours;
  const theirs = descriptors(diskReply).filter((descriptor) => !isOurs(getByte(descriptor, 0)));
  const all = [...theirs, ...descriptors(ours)].sort((a, b) => getByte(a, 0) - getByte(b, 0));
  const list = Uint8Array.from([0, 0, 0, 0, ...all.flatMap((descriptor) => [...descriptor])]);
  setBe32(list, 0, list.length - HEADER_BYTES);
  return list;
}

function asksForAll(cdb: Uint8Array): boolean {
  return (getByte(cdb, 2) & REPORTING_OPTIONS) === 0;
}

function isOurs(opcode: number): boolean {
  return RESERVATION_FORMATS.some((format) => format.opcode === opcode);
}

function descriptors(list: Uint8Array): Uint8Array[] {
  const end = Math.min(list.length, HEADER_BYTES + getBe32(list, 0));
  const found: Uint8Array[] = [];
  for (let at = HEADER_BYTES; ; ) {
    const next = at + DESCRIPTOR_BYTES + (getByte(list, at + 5) & CTDP ? TIMEOUTS_BYTES : 0);
    if (next > end) return found;
    found.push(list.subarray(at, next));
    at = next;
  }
}
