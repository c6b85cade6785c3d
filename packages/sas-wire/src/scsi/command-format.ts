import { getByte } from "../bytes.js";
import { cdbOpcode, cdbServiceAction } from "./cdb.js";
import type { DataDirection } from "./logical-unit.js";
import { Opcode } from "./opcodes.js";

/** The shape of one command, shared by everything that implements it. */
export interface CommandFormat {
  readonly opcode: number;
  readonly serviceAction: number | undefined;
  readonly direction: DataDirection;
  /** CDB USAGE DATA, as REPORT SUPPORTED OPERATION CODES returns it. Its length is the CDB's. */
  readonly usage: Uint8Array;
  /** The bits that must be zero: reserved, or asking for what is not offered (protection, NACA, linking). */
  readonly refused: Uint8Array;
  /** The offsets of the bytes that have such bits. */
  readonly checkedOffsets: Uint8Array;
}

const CONTROL_VENDOR_BITS = 0xc0;

/**
 * Declares a command. `usage` is hex: the operation code, then a mask of the bits that are acted on, with any service
 * action in its place. `ignored` maps a byte's offset to further bits that may be set, such as hints and obsolete fields.
 */
export function commandFormat(
  direction: DataDirection,
  usageHex: string,
  options: { hasServiceAction?: boolean; ignored?: Readonly<Record<number, number>> } = {},
): CommandFormat {
  const usage = Uint8Array.from(usageHex.split(" "), (pair) => Number.parseInt(pair, 16));
  const opcode = cdbOpcode(usage);
  const refused = usage.map((used, offset) => ~(used | (options.ignored?.[offset] ?? 0)));
  const control = opcode === Opcode.VARIABLE_LENGTH ? 1 : usage.length - 1;
  refused[control] = getByte(refused, control) & ~CONTROL_VENDOR_BITS;
  const serviceAction = options.hasServiceAction ? cdbServiceAction(usage) : undefined;
  const checkedOffsets = Uint8Array.from(refused.keys()).filter((offset) => offset > 0 && refused[offset] !== 0);
  return { opcode, serviceAction, direction, usage, refused, checkedOffsets };
}
