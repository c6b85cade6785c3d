/** REPORT SUPPORTED OPERATION CODES (SPC). */
import { getBe16, getByte, setBe16, setBe32 } from "../bytes.js";
import { type CommandFormat, commandFormat } from "./command-formats.js";
import { invalidCdbField, type ScsiReply } from "./sense-conditions.js";

/** The command's own format. */
export const REPORT_SUPPORTED_OPERATION_CODES: CommandFormat = commandFormat(
  "in",
  "a3 0c 87 ff ff ff ff ff ff ff 00 00",
  { hasServiceAction: true },
);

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
