import { getByte } from "../bytes.js";

const EXTENDED = 0x80;
const EXTENDED_BYTES = 16;
const BASIC_BYTES = 4;

/** Each function's bit in the first two bytes. */
const BITS = {
  ABORT_TASK: 0x8000,
  ABORT_TASK_SET: 0x4000,
  CLEAR_TASK_SET: 0x1000,
  LOGICAL_UNIT_RESET: 0x0800,
  QUERY_TASK: 0x0400,
  I_T_NEXUS_RESET: 0x0001,
} as const;

/** Answers REPORT SUPPORTED TASK MANAGEMENT FUNCTIONS, for a device with all but ACA and the two newer queries. */
export function answerSupportedTaskFunctions(cdb: Uint8Array): Uint8Array {
  const bits = Object.values(BITS).reduce<number>((all, bit) => all | bit, 0);
  const data = new Uint8Array(getByte(cdb, 2) & EXTENDED ? EXTENDED_BYTES : BASIC_BYTES);
  data.set([bits >> 8, bits, 0, data.length - BASIC_BYTES]);
  return data;
}
