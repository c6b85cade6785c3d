import { getBe32 } from "../bytes.js";
import type { Capacity } from "./capacity.js";
import { Opcode } from "./opcodes.js";

/** READ CAPACITY (10), the only form that an optical drive knows. */
export function readCapacity10Cdb(): Uint8Array {
  return Uint8Array.of(Opcode.READ_CAPACITY_10, 0, 0, 0, 0, 0, 0, 0, 0, 0);
}

/** The answer to that command. */
export function parseCapacity10(bytes: Uint8Array): Capacity {
  return { blocks: getBe32(bytes, 0) + 1, blockSize: getBe32(bytes, 4) };
}
