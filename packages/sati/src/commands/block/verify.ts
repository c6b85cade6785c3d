import { ByteCheck, cdbBlocks, cdbByteCheck, cdbLba, invalidCdbField, Sense } from "@scil/sas-wire";
import type { Drive } from "../../drive.js";
import { knownDrive, type Steps, type Task } from "../../task.js";
import { checkRange, verifyMedium, write } from "../read-write.js";
import { scratchFor } from "./fill.js";

/** VERIFY(10), (12) and (16). ATA cannot compare, so a byte check reads the blocks and compares them here. */
export function* verify(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const lba = cdbLba(task.cdb);
  const blocks = cdbBlocks(task.cdb);
  const check = cdbByteCheck(task.cdb);
  if (check === ByteCheck.RESERVED) return invalidCdbField(1, 2);
  const refusal = checkRange(drive, lba, blocks);
  if (refusal || blocks === 0) return refusal;

  const expectedBytes = (check === ByteCheck.ONE_BLOCK ? 1 : blocks) * drive.blockSize;
  if (check !== ByteCheck.NONE && task.data.length < expectedBytes) {
    return Sense.INVALID_FIELD_IN_COMMAND_INFORMATION_UNIT;
  }
  // Even before a comparison, as a plain read may be served from the drive's cache.
  const failure = yield* verifyMedium(task, drive, lba, blocks);
  if (failure || check === ByteCheck.NONE) return failure;
  task.transferredBytes = expectedBytes;
  return yield* compare(task, drive, lba, blocks);
}

/** WRITE AND VERIFY(10), (12) and (16). As with WRITE, a short buffer has only its whole blocks written. */
export function* writeAndVerify(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const refusal = yield* write.translate(task);
  if (refusal) return refusal;
  const lba = cdbLba(task.cdb);
  const blocks = task.transferredBytes / drive.blockSize;
  const failure = yield* verifyMedium(task, drive, lba, blocks);
  return failure || cdbByteCheck(task.cdb) === ByteCheck.NONE ? failure : yield* compare(task, drive, lba, blocks);
}

/** Compares blocks with the data that the caller sent, repeated if it is shorter. */
function* compare(task: Task, drive: Drive, lba: number, blocks: number): Steps {
  const expected = task.data.subarray(0, task.transferredBytes);
  const scratch = scratchFor(drive, blocks);
  const step = scratch.length / drive.blockSize;
  for (let done = 0; done < blocks; done += step) {
    const sectors = Math.min(blocks - done, step);
    const found = scratch.subarray(0, sectors * drive.blockSize);
    task.request.setSectors(drive.read, lba + done, sectors, found);
    yield "must-succeed";
    const start = done * drive.blockSize;
    const at = found.findIndex((byte, index) => byte !== expected[(start + index) % expected.length]);
    // SBC: the information is the offset of the first wrong byte in the caller's data.
    if (at >= 0) return { ...Sense.MISCOMPARE_DURING_VERIFY, information: (start + at) % expected.length };
  }
  return undefined;
}
