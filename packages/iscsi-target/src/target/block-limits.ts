import { cdbOpcode, getBe32, inquiryVpdPage, Opcode, setBe32, VpdPage } from "@scil/sas-wire";
import { Limit } from "../limits.js";

const MAX_TRANSFER_OFFSET = 8;
const OPTIMAL_TRANSFER_OFFSET = 12;

export function asksForBlockLimits(cdb: Uint8Array): boolean {
  return cdbOpcode(cdb) === Opcode.INQUIRY && inquiryVpdPage(cdb) === VpdPage.BLOCK_LIMITS;
}

/** Initiators size their commands by page B0h, so it must not promise more than this target carries. */
export function lowerBlockLimits(page: Uint8Array, blockSize: number): void {
  const limitBlocks = Math.floor(Limit.transferBytes / blockSize);
  // Zero means that the disk has no limit.
  setBe32(page, MAX_TRANSFER_OFFSET, Math.min(getBe32(page, MAX_TRANSFER_OFFSET) || limitBlocks, limitBlocks));
  setBe32(page, OPTIMAL_TRANSFER_OFFSET, Math.min(getBe32(page, OPTIMAL_TRANSFER_OFFSET), limitBlocks));
}
