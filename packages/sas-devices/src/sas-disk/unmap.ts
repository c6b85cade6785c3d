import { commandFormat, getBe16, getBe32, getBe64, invalidParameterField, Sense } from "@scil/sas-wire";
import type { BlockRange } from "../disk/block-store.js";
import { type DiskCommand, reportFailure } from "./disk-unit.js";

export const MAX_UNMAP_DESCRIPTORS = 256;
/** Bounds the time for which one command can hold up an image that cannot have holes punched in it. */
export const MAX_UNMAP_BLOCKS = 4 * 1024 * 1024;

const HEADER_BYTES = 8;
const DESCRIPTOR_BYTES = 16;

/** SBC: a last descriptor that is cut short is ignored. */
function parseRanges(list: Uint8Array): BlockRange[] {
  const count = Math.floor(Math.min(getBe16(list, 2), list.length - HEADER_BYTES) / DESCRIPTOR_BYTES);
  return Array.from({ length: Math.max(count, 0) }, (_, index) => {
    const at = HEADER_BYTES + index * DESCRIPTOR_BYTES;
    return { lba: getBe64(list, at), blocks: getBe32(list, at + 8) };
  });
}

export const UNMAP: DiskCommand = {
  format: commandFormat("out", "42 00 00 00 00 00 00 ff ff 00", { ignored: { 6: 0x3f } }),
  needs: "medium",
  start(_, task): void {
    const lengthBytes = getBe16(task.cdb, 7);
    if (lengthBytes > 0 && lengthBytes < HEADER_BYTES) task.fail(Sense.PARAMETER_LIST_LENGTH_ERROR);
    else task.data.receive(lengthBytes);
  },
  finish({ store }, task): void {
    const ranges = parseRanges(task.data.bytes);
    const total = ranges.reduce((sum, { blocks }) => sum + blocks, 0);
    if (ranges.some(({ lba, blocks }) => lba + blocks > store.blocks)) task.fail(Sense.LBA_OUT_OF_RANGE);
    else if (ranges.length > MAX_UNMAP_DESCRIPTORS || total > MAX_UNMAP_BLOCKS) task.fail(invalidParameterField(2));
    else reportFailure(task, store.discard(ranges));
  },
};
