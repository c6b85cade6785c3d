import { cdbBlocks, cdbFua, cdbLba, isOnDisk, Sense, type SenseData } from "@scil/sas-wire";
import type { SectorCommand } from "../ata-request.js";
import type { Drive } from "../drive.js";
import { knownDrive, type Steps, type Task } from "../task.js";
import { type Attempt, access } from "./block/access.js";
import { flushCache } from "./synchronize-cache.js";

/** READ(6), (10), (12) and (16). */
export const read = {
  shortcut(task: Task): boolean {
    const { drive } = task.unit;
    return drive !== undefined && requestWhole(task, drive, drive.read, drive.forcedRead);
  },

  *translate(task: Task): Steps {
    const drive = yield* knownDrive(task);
    const refusal = checkRange(drive, cdbLba(task.cdb), cdbBlocks(task.cdb));
    if (refusal) return refusal;

    const lba = cdbLba(task.cdb);
    const wanted = task.data.subarray(0, cdbBlocks(task.cdb) * drive.blockSize);
    const wholeBlocks = Math.floor(wanted.length / drive.blockSize);
    // Without a FUA bit, SAT verifies first: that makes the drive write back any cached copy and go to the medium.
    const verifyBlocks = cdbFua(task.cdb) && !drive.forcedRead ? Math.ceil(wanted.length / drive.blockSize) : 0;
    const failure =
      (yield* verifyMedium(task, drive, lba, verifyBlocks)) ??
      (yield* transfer(task, drive, drive.read, lba, wholeBlocks));
    if (failure) return failure;

    const tail = wanted.subarray(task.transferredBytes);
    if (tail.length > 0) {
      const block = new Uint8Array(drive.blockSize);
      const tailFailure = yield* access(task, drive, drive.read, lba + wholeBlocks, 1, block, cdbFua(task.cdb));
      if (tailFailure) return tailFailure;
      tail.set(block.subarray(0, tail.length));
      task.transferredBytes = wanted.length;
    }
    return undefined;
  },
};

/** WRITE(6), (10), (12) and (16). From a short buffer only whole blocks are written; the transport reports the rest. */
export const write = {
  shortcut(task: Task): boolean {
    const { drive } = task.unit;
    return drive !== undefined && requestWhole(task, drive, drive.write, drive.forcedWrite);
  },

  *translate(task: Task): Steps {
    const drive = yield* knownDrive(task);
    const refusal = checkRange(drive, cdbLba(task.cdb), cdbBlocks(task.cdb));
    if (refusal) return refusal;

    const fua = cdbFua(task.cdb);
    const blocks = Math.min(cdbBlocks(task.cdb), Math.floor(task.data.length / drive.blockSize));
    const failure = yield* transfer(task, drive, (fua && drive.forcedWrite) || drive.write, cdbLba(task.cdb), blocks);
    if (failure) return failure;
    if (fua && !drive.forcedWrite && blocks > 0) yield* flushCache(task, drive);
    return undefined;
  },
};

/** Makes the request, if one ATA command can do it all and the buffer is just the right size. */
function requestWhole(task: Task, drive: Drive, plain: SectorCommand, forced: SectorCommand | undefined): boolean {
  // Such a drive may have to be asked why it aborted the command.
  if (drive.isHostManaged || drive.mayBeSanitizing) return false;
  const { cdb, data } = task;
  const lba = cdbLba(cdb);
  const blocks = cdbBlocks(cdb);
  const fua = cdbFua(cdb);
  const command = fua ? forced : plain;
  if (!command || blocks === 0 || blocks > drive.maxSectors) return false;
  if (data.length !== blocks * drive.blockSize || checkRange(drive, lba, blocks)) return false;
  task.request.setSectors(command, lba, blocks, data, fua);
  return true;
}

/** Why a command may not move these blocks, if it may not. */
export function checkRange(drive: Drive, lba: number, blocks: number): SenseData | undefined {
  if (!isOnDisk(drive, lba, blocks)) return Sense.LBA_OUT_OF_RANGE;
  return blocks > drive.maxTransferBlocks ? Sense.INVALID_FIELD_IN_CDB : undefined;
}

/** Moves blocks to or from the start of the caller's buffer, in as many commands as it takes. */
function* transfer(task: Task, drive: Drive, command: SectorCommand, lba: number, blocks: number): Attempt {
  for (let done = 0; done < blocks; done += drive.maxSectors) {
    const sectors = Math.min(blocks - done, drive.maxSectors);
    const part = task.data.subarray(done * drive.blockSize, (done + sectors) * drive.blockSize);
    const failure = yield* access(task, drive, command, lba + done, sectors, part, cdbFua(task.cdb));
    if (failure) return failure;
    task.transferredBytes += part.length;
  }
  return undefined;
}

/** Has the drive read blocks from its medium, without sending them. */
export function* verifyMedium(task: Task, drive: Drive, lba: number, blocks: number): Attempt {
  for (let done = 0; done < blocks; done += drive.maxSectors) {
    const failure = yield* access(task, drive, drive.verify, lba + done, Math.min(blocks - done, drive.maxSectors));
    if (failure) return failure;
  }
  return undefined;
}
