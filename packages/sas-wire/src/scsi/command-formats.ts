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

// Hints that a device may ignore: RARC and FUA_NV in byte 1, and the group number.
const HINTS_10 = { ignored: { 1: 0x06, 6: 0x3f } };
const HINTS_12 = { ignored: { 1: 0x06, 10: 0x3f } };
const HINTS_16 = { ignored: { 1: 0x06, 14: 0x3f } };
// SCSI-2 put the LUN in byte 1, and some initiators still do.
const OLD_LUN = { ignored: { 1: 0xe0 } };

/** The formats of the commands that every disk has. */
export const Command = {
  TEST_UNIT_READY: commandFormat("none", "00 00 00 00 00 00", OLD_LUN),
  REQUEST_SENSE: commandFormat("in", "03 01 00 00 ff 00", OLD_LUN),
  INQUIRY: commandFormat("in", "12 01 ff ff ff 00", OLD_LUN),
  REPORT_LUNS: commandFormat("in", "a0 00 ff 00 00 00 ff ff ff ff 00 00"),
  MODE_SENSE_6: commandFormat("in", "1a 08 ff ff ff 00", OLD_LUN),
  MODE_SENSE_10: commandFormat("in", "5a 18 ff ff 00 00 00 ff ff 00", OLD_LUN),
  READ_CAPACITY_10: commandFormat("in", "25 00 00 00 00 00 00 00 00 00", { ignored: { 1: 0xe0, 8: 0x01 } }),
  READ_CAPACITY_16: commandFormat("in", "9e 10 00 00 00 00 00 00 00 00 ff ff ff ff 00 00", {
    hasServiceAction: true,
    ignored: { 14: 0x01 },
  }),
  READ_6: commandFormat("in", "08 1f ff ff ff 00", OLD_LUN),
  READ_10: commandFormat("in", "28 18 ff ff ff ff 00 ff ff 00", HINTS_10),
  READ_12: commandFormat("in", "a8 18 ff ff ff ff ff ff ff ff 00 00", HINTS_12),
  READ_16: commandFormat("in", "88 18 ff ff ff ff ff ff ff ff ff ff ff ff 00 00", HINTS_16),
  WRITE_6: commandFormat("out", "0a 1f ff ff ff 00", OLD_LUN),
  WRITE_10: commandFormat("out", "2a 18 ff ff ff ff 00 ff ff 00", HINTS_10),
  WRITE_12: commandFormat("out", "aa 18 ff ff ff ff ff ff ff ff 00 00", HINTS_12),
  WRITE_16: commandFormat("out", "8a 18 ff ff ff ff ff ff ff ff ff ff ff ff 00 00", HINTS_16),
  // Here the ignored bits of byte 1 are SYNC_NV and IMMED: status always follows the flush.
  SYNCHRONIZE_CACHE_10: commandFormat("none", "35 00 ff ff ff ff 00 ff ff 00", HINTS_10),
  SYNCHRONIZE_CACHE_16: commandFormat("none", "91 00 ff ff ff ff ff ff ff ff ff ff ff ff 00 00", HINTS_16),
  // The CDB itself says which way the data goes. The ignored bits are the obsolete MULTIPLE_COUNT and OFF_LINE.
  ATA_PASS_THROUGH_12: commandFormat("none", "a1 1e 3f ff ff ff ff ff ff ff 00 00", { ignored: { 1: 0xe1, 2: 0xc0 } }),
  ATA_PASS_THROUGH_16: commandFormat("none", `85 1f 3f ${"ff ".repeat(12)}00`, { ignored: { 1: 0xe0, 2: 0xc0 } }),
  ATA_PASS_THROUGH_32: commandFormat(
    "none",
    `7f 00 00 00 00 00 00 18 1f f0 1f 3f 00 00 ${"ff ".repeat(12)}00 00 00 00 00 00`,
    {
      hasServiceAction: true,
      ignored: { 10: 0xe0, 11: 0xc0 },
    },
  ),
} as const;
