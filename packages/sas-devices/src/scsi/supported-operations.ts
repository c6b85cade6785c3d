import {
  type CommandFormat,
  commandFormat,
  getBe16,
  getByte,
  invalidCdbField,
  type ScsiReply,
  setBe16,
  setBe32,
} from "@scil/sas-wire";
import type { ScsiCommand } from "./device-server.js";

const FORMAT = commandFormat("in", "a3 0c 07 ff ff ff ff ff ff ff 00 00", { hasServiceAction: true });
const Report = { ALL: 0, BY_OPCODE: 1, BY_SERVICE_ACTION: 2, BY_EITHER: 3 } as const;
const Support = { NONE: 1, STANDARD: 3 } as const;
const HEADER_BYTES = 4;
const DESCRIPTOR_BYTES = 8;

/** Adds REPORT SUPPORTED OPERATION CODES to a list of commands, so that it reports just what is dispatched. */
export function withSupportedOperations<Unit>(commands: readonly ScsiCommand<Unit>[]): ScsiCommand<Unit>[] {
  const formats = [...commands.map(({ format }) => format), FORMAT].sort((a, b) => a.opcode - b.opcode);
  return [...commands, { format: FORMAT, needs: "unit", start: (_, task) => task.reply(answer(task.cdb, formats)) }];
}

function answer(cdb: Uint8Array, formats: readonly CommandFormat[]): ScsiReply {
  const report = getByte(cdb, 2);
  if (report === Report.ALL) return listAll(formats);
  const family = formats.filter(({ opcode }) => opcode === getByte(cdb, 3));
  const wrongKind = family.some(
    ({ serviceAction }) => report === (serviceAction === undefined ? Report.BY_SERVICE_ACTION : Report.BY_OPCODE),
  );
  if (wrongKind || report > Report.BY_EITHER) return invalidCdbField(2, 2);
  const usage = family.find(
    ({ serviceAction }) => report === Report.BY_OPCODE || (serviceAction ?? 0) === getBe16(cdb, 4),
  )?.usage;
  return usage ? Uint8Array.of(0, Support.STANDARD, 0, usage.length, ...usage) : Uint8Array.of(0, Support.NONE, 0, 0);
}

function listAll(formats: readonly CommandFormat[]): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + formats.length * DESCRIPTOR_BYTES);
  setBe32(bytes, 0, bytes.length - HEADER_BYTES);
  for (const [index, { opcode, serviceAction, usage }] of formats.entries()) {
    const at = HEADER_BYTES + index * DESCRIPTOR_BYTES;
    bytes[at] = opcode;
    setBe16(bytes, at + 2, serviceAction ?? 0);
    bytes[at + 5] = serviceAction === undefined ? 0 : 1;
    setBe16(bytes, at + 6, usage.length);
  }
  return bytes;
}
