/** REPORT SUPPORTED OPERATION CODES (SPC). */
import { getBe16, getBe32, getByte, setBe16, setBe32 } from "../bytes.js";
import { cdbOpcode, cdbServiceAction } from "./cdb.js";
import type { CommandFormat } from "./command-format.js";
import { Command } from "./commands.js";
import { invalidCdbField, type ScsiReply } from "./sense-conditions.js";

const Report = { ALL: 0, BY_OPCODE: 1, BY_SERVICE_ACTION: 2, BY_EITHER: 3 } as const;
const Support = { NONE: 1, STANDARD: 3, WITH_TIMEOUTS: 0x80 } as const;
const DescriptorFlag = { SERVACTV: 0x01, CTDP: 0x02 } as const;
const RCTD = 0x80;
const REPORTING_OPTIONS = 0x07;
const HEADER_BYTES = 4;
const DESCRIPTOR_BYTES = 8;
/** A command timeouts descriptor whose times are zero, which means "not specified". */
const TIMEOUTS = Uint8Array.of(0, 10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);

/** Answers for a device server that has these commands, in any order. The list should include this command. */
export function answerSupportedOperations(cdb: Uint8Array, formats: readonly CommandFormat[]): ScsiReply {
  const report = getByte(cdb, 2) & REPORTING_OPTIONS;
  const timeouts = getByte(cdb, 2) & RCTD ? TIMEOUTS : new Uint8Array(0);
  if (report === Report.ALL) return listAll(formats, timeouts);
  const family = formats.filter(({ opcode }) => opcode === getByte(cdb, 3));
  const wrongKind = family.some(
    ({ serviceAction }) => report === (serviceAction === undefined ? Report.BY_SERVICE_ACTION : Report.BY_OPCODE),
  );
  if (wrongKind || report > Report.BY_EITHER) return invalidCdbField(2, 2);
  const usage = family.find(
    ({ serviceAction }) => report === Report.BY_OPCODE || (serviceAction ?? 0) === getBe16(cdb, 4),
  )?.usage;
  if (!usage) return Uint8Array.of(0, Support.NONE, 0, 0);
  const support = Support.STANDARD | (timeouts.length > 0 ? Support.WITH_TIMEOUTS : 0);
  return Uint8Array.of(0, support, 0, usage.length, ...usage, ...timeouts);
}

function listAll(formats: readonly CommandFormat[], timeouts: Uint8Array): Uint8Array {
  const sorted = [...formats].sort((a, b) => a.opcode - b.opcode || (a.serviceAction ?? 0) - (b.serviceAction ?? 0));
  const entryBytes = DESCRIPTOR_BYTES + timeouts.length;
  const bytes = new Uint8Array(HEADER_BYTES + sorted.length * entryBytes);
  setBe32(bytes, 0, bytes.length - HEADER_BYTES);
  for (const [index, { opcode, serviceAction, usage }] of sorted.entries()) {
    const at = HEADER_BYTES + index * entryBytes;
    bytes[at] = opcode;
    setBe16(bytes, at + 2, serviceAction ?? 0);
    bytes[at + 5] =
      (serviceAction === undefined ? 0 : DescriptorFlag.SERVACTV) | (timeouts.length > 0 ? DescriptorFlag.CTDP : 0);
    setBe16(bytes, at + 6, usage.length);
    bytes.set(timeouts, at + DESCRIPTOR_BYTES);
  }
  return bytes;
}

/** Room for some 800 commands with their timeouts. */
const WHOLE_LIST_BYTES = 0x4000;

/**
 * For a gateway that executes `own` commands in front of a disk. If this CDB asks about any of them: the CDB to send the
 * disk in its place, so that a list comes uncut, and the room that its data needs.
 */
export function widenSupportedOperations(
  cdb: Uint8Array,
  own: readonly CommandFormat[],
): { cdb: Uint8Array; lengthBytes: number } | undefined {
  const { opcode, serviceAction } = Command.REPORT_SUPPORTED_OPERATION_CODES;
  if (cdbOpcode(cdb) !== opcode || cdbServiceAction(cdb) !== serviceAction) return undefined;
  if (!asksForAll(cdb) && !hasOpcode(own, getByte(cdb, 3))) return undefined;
  const wide = Uint8Array.from(cdb);
  setBe32(wide, 6, WHOLE_LIST_BYTES);
  return { cdb: wide, lengthBytes: WHOLE_LIST_BYTES };
}

/** The disk's answer to that CDB, with the gateway's `own` commands in the place of any that the disk has. */
export function mergeSupportedOperations(
  cdb: Uint8Array,
  own: readonly CommandFormat[],
  diskReply: Uint8Array,
): ScsiReply {
  const ours = answerSupportedOperations(cdb, own);
  if (!asksForAll(cdb) || !(ours instanceof Uint8Array)) return ours;
  const theirs = descriptors(diskReply).filter((descriptor) => !hasOpcode(own, getByte(descriptor, 0)));
  const all = [...theirs, ...descriptors(ours)].sort((a, b) => getByte(a, 0) - getByte(b, 0));
  const list = Uint8Array.from([0, 0, 0, 0, ...all.flatMap((descriptor) => [...descriptor])]);
  setBe32(list, 0, list.length - HEADER_BYTES);
  return list;
}

function asksForAll(cdb: Uint8Array): boolean {
  return (getByte(cdb, 2) & REPORTING_OPTIONS) === Report.ALL;
}

function hasOpcode(formats: readonly CommandFormat[], opcode: number): boolean {
  return formats.some((format) => format.opcode === opcode);
}

function descriptors(list: Uint8Array): Uint8Array[] {
  const end = Math.min(list.length, HEADER_BYTES + getBe32(list, 0));
  const found: Uint8Array[] = [];
  for (let at = HEADER_BYTES; ; ) {
    const next = at + DESCRIPTOR_BYTES + (getByte(list, at + 5) & DescriptorFlag.CTDP ? TIMEOUTS.length : 0);
    if (next > end) return found;
    found.push(list.subarray(at, next));
    at = next;
  }
}
