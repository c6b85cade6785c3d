import type { BlockExtent } from "@scil/sas-wire";
import type { Drive } from "../../drive.js";
import type { Task } from "../../task.js";
import { type Attempt, access } from "./access.js";

/** The most memory that a translation takes for data of its own. */
const SCRATCH_BYTES = 1024 * 1024;

/** A buffer of whole blocks that one ATA command can carry, and no longer than `blocks`. */
export function scratchFor(drive: Drive, blocks: number): Uint8Array {
  const most = Math.min(drive.maxSectors, drive.maxTransferBlocks, Math.floor(SCRATCH_BYTES / drive.blockSize));
  return new Uint8Array(Math.min(blocks, most) * drive.blockSize);
}

/** Writes one block, by default of zeroes, all over a range. */
export function* fill(task: Task, drive: Drive, { lba, blocks }: BlockExtent, block?: Uint8Array): Attempt {
  const scratch = scratchFor(drive, blocks);
  if (block) for (let at = 0; at < scratch.length; at += drive.blockSize) scratch.set(block, at);
  const step = scratch.length / drive.blockSize;
  for (let done = 0; done < blocks; done += step) {
    const sectors = Math.min(blocks - done, step);
    const part = scratch.subarray(0, sectors * drive.blockSize);
    const failure = yield* access(task, drive, drive.write, lba + done, sectors, part);
    if (failure) return failure;
  }
  return undefined;
}
