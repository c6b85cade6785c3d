import type { BlockExtent } from "@scil/sas-wire";
import {
  buildLbaStatus,
  Command,
  type CommandFormat,
  cdbBlocks,
  cdbLba,
  invalidCdbField,
  invalidParameterField,
  parseUnmapList,
  parseWriteSame,
  Sense,
  UNMAP_HEADER_BYTES,
  unmapListBytes,
} from "@scil/sas-wire";
import type { BlockStore } from "../disk/block-store.js";
import { isAllZero } from "../media/medium.js";
import { admit, type DiskCommand, reportFailure } from "./disk-unit.js";
import { tooManyBlocks } from "./media-access.js";

export const MAX_UNMAP_DESCRIPTORS = 256;
/** Bounds the time for which one command can hold up an image that cannot have holes punched in it. */
export const MAX_UNMAP_BLOCKS = 1024 * 1024;
/** The same for both lengths of CDB. */
export const MAX_WRITE_SAME_BLOCKS = 0xffff;
/** GET LBA STATUS looks at this many blocks, beside the holes that the medium knows of. */
const MAX_STATUS_READS = 8192;

/** A count of zero means every block up to the last. */
function writeSameRange(store: BlockStore, cdb: Uint8Array): BlockExtent {
  const lba = cdbLba(cdb);
  return { lba, blocks: cdbBlocks(cdb) || store.blocks - lba };
}

function writeSame(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "medium",
    start(unit, task): void {
      const { lba, blocks } = writeSameRange(unit.store, task.cdb);
      const { unmap, noData } = parseWriteSame(task.cdb);
      if (!admit(unit, task, "write", lba, blocks)) return;
      if (unmap && !unit.thin) task.fail(invalidCdbField(1, 3));
      else if (blocks > MAX_WRITE_SAME_BLOCKS) task.fail(tooManyBlocks(task.cdb));
      else if (!noData) task.data.receive(unit.store.blockSize);
    },
    finish(unit, task): void {
      const { store } = unit;
      const range = writeSameRange(store, task.cdb);
      const block = task.data.bytes.length > 0 ? task.data.bytes : new Uint8Array(store.blockSize);
      // Unmapped blocks read as zeroes, so any other data must be written.
      const unmaps = parseWriteSame(task.cdb).unmap && isAllZero(block);
      reportFailure(unit, task, "write", unmaps ? store.discard([range]) : store.fill(range.lba, range.blocks, block));
    },
  };
}

export const WRITE_SAME_COMMANDS: readonly DiskCommand[] = [Command.WRITE_SAME_10, Command.WRITE_SAME_16].map(
  writeSame,
);

/** The commands that a fully provisioned disk lacks. */
export const THIN_COMMANDS: readonly DiskCommand[] = [
  {
    format: Command.UNMAP,
    needs: "medium",
    start(unit, task): void {
      const lengthBytes = unmapListBytes(task.cdb);
      if (lengthBytes > 0 && lengthBytes < UNMAP_HEADER_BYTES) task.fail(Sense.PARAMETER_LIST_LENGTH_ERROR);
      else if (admit(unit, task, "write")) task.data.receive(lengthBytes);
    },
    finish(unit, task): void {
      const ranges = parseUnmapList(task.data.bytes);
      const total = ranges.reduce((sum, { blocks }) => sum + blocks, 0);
      if (ranges.some(({ lba, blocks }) => lba + blocks > unit.store.blocks)) task.fail(Sense.LBA_OUT_OF_RANGE);
      else if (ranges.length > MAX_UNMAP_DESCRIPTORS || total > MAX_UNMAP_BLOCKS) task.fail(invalidParameterField(2));
      else reportFailure(unit, task, "write", unit.store.discard(ranges));
    },
  },
  {
    format: Command.GET_LBA_STATUS,
    needs: "medium",
    start(unit, task): void {
      const lba = cdbLba(task.cdb);
      if (admit(unit, task, "read", lba)) task.reply(buildLbaStatus(unit.store.mapping(lba, MAX_STATUS_READS)));
    },
  },
];
