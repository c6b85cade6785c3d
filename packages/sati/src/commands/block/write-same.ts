import { cdbBlocks, cdbLba, isOnDisk, parseWriteSame, Sense } from "@scil/sas-wire";
import type { Drive } from "../../drive.js";
import { knownDrive, type Steps, type Task } from "../../task.js";
import { isWriteProtected } from "../media-status.js";
import { fill } from "./fill.js";
import { trim } from "./unmap.js";

/** Every block may have to cross the cable, and the command must end well within a host's timeout. */
const MAX_WRITE_SAME_BYTES = 256 * 1024 * 1024;

/** The MAXIMUM WRITE SAME LENGTH. It costs as much as a WRITE, so it is no longer than one. */
export function maxWriteSameBlocks(drive: Drive): number {
  return Math.min(drive.maxTransferBlocks, Math.floor(MAX_WRITE_SAME_BYTES / drive.blockSize));
}

/** WRITE SAME(10) and (16). The UNMAP bit leads to TRIM only where the blocks will then read back as the data sent. */
export function* writeSame(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const extent = { lba: cdbLba(task.cdb), blocks: cdbBlocks(task.cdb) };
  const { unmap, noData } = parseWriteSame(task.cdb);
  if (yield* isWriteProtected(task, drive)) return Sense.WRITE_PROTECTED;
  if (!isOnDisk(drive, extent.lba, extent.blocks)) return Sense.LBA_OUT_OF_RANGE;
  if (extent.blocks === 0 || extent.blocks > maxWriteSameBlocks(drive)) return Sense.INVALID_FIELD_IN_CDB;
  if (!noData && task.data.length !== drive.blockSize) return Sense.INVALID_FIELD_IN_COMMAND_INFORMATION_UNIT;

  const block = noData ? new Uint8Array(drive.blockSize) : task.data;
  task.transferredBytes = noData ? 0 : block.length;
  const mayTrim = unmap && drive.unmappedReadsZero && block.every((byte) => byte === 0);
  if (!mayTrim) return yield* fill(task, drive, extent, block);
  yield* trim(task, drive, [extent]);
  return undefined;
}
