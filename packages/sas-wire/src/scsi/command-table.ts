import { getByte } from "../bytes.js";
import { cdbOpcode, cdbServiceAction } from "./cdb.js";
import type { CommandFormat } from "./command-format.js";
import { Opcode } from "./opcodes.js";
import { invalidCdbField, Sense, type SenseData } from "./sense-conditions.js";

/** The commands of one device server. An entry is a format and whatever the server needs to run it. */
export class CommandTable<Entry extends { readonly format: CommandFormat }> {
  /** Every command, in the order given. */
  readonly entries: readonly Entry[];
  private readonly byOpcode: readonly (readonly Entry[])[];

  constructor(entries: readonly Entry[]) {
    this.entries = entries;
    this.byOpcode = Array.from({ length: 256 }, (_, opcode) =>
      entries.filter(({ format }) => format.opcode === opcode),
    );
  }

  /** The entry for a CDB that is known, whole and free of refused bits; otherwise ask `refusal`. Allocates nothing. */
  find(cdb: Uint8Array): Entry | undefined {
    const entry = this.match(cdb);
    if (!entry || cdb.length < entry.format.usage.length) return undefined;
    return firstRefusedByte(cdb, entry.format) < 0 ? entry : undefined;
  }

  /** Why `find` gave nothing. */
  refusal(cdb: Uint8Array): SenseData {
    const opcode = cdbOpcode(cdb);
    const format = this.match(cdb)?.format;
    if (!format) {
      if (!this.byOpcode[opcode]?.length) return Sense.INVALID_COMMAND_OPERATION_CODE;
      return opcode === Opcode.VARIABLE_LENGTH ? invalidCdbField(8) : invalidCdbField(1, 4);
    }
    const byte = firstRefusedByte(cdb, format);
    if (byte < 0) return Sense.INVALID_FIELD_IN_CDB;
    return invalidCdbField(byte, 31 - Math.clz32(getByte(cdb, byte) & getByte(format.refused, byte)));
  }

  private match(cdb: Uint8Array): Entry | undefined {
    const candidates = this.byOpcode[cdbOpcode(cdb)];
    if (!candidates) return undefined;
    for (const entry of candidates) {
      const { serviceAction } = entry.format;
      if (serviceAction === undefined || serviceAction === cdbServiceAction(cdb)) return entry;
    }
    return undefined;
  }
}

function firstRefusedByte(cdb: Uint8Array, { refused, checkedOffsets }: CommandFormat): number {
  for (let index = 0; index < checkedOffsets.length; index++) {
    const offset = getByte(checkedOffsets, index);
    if ((getByte(cdb, offset) & getByte(refused, offset)) !== 0) return offset;
  }
  return -1;
}
