import { getByte, setBe32 } from "../bytes.js";
import { invalidCdbField, type ScsiReply } from "./sense-conditions.js";

const SelectReport = { ORDINARY: 0x00, WELL_KNOWN: 0x01, ALL: 0x02 } as const;
const HEADER_BYTES = 8;
const LUN_BYTES = 8;

/** Answers REPORT LUNS for a target whose only logical unit is LUN 0. */
export function answerReportLuns(cdb: Uint8Array): ScsiReply {
  const select = getByte(cdb, 2);
  if (select > SelectReport.ALL) return invalidCdbField(2);
  const listBytes = select === SelectReport.WELL_KNOWN ? 0 : LUN_BYTES;
  const bytes = new Uint8Array(HEADER_BYTES + listBytes);
  setBe32(bytes, 0, listBytes);
  return bytes;
}
