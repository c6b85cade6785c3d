import { cdbBlocks, cdbLba, isOnDisk, Sense } from "@scil/sas-wire";
import type { Drive } from "../drive.js";
import { knownDrive, type Steps, type Task } from "../task.js";

/** SYNCHRONIZE CACHE(10) and (16). ATA can only flush everything, so the range is checked and then widened. */
export function* synchronizeCache(task: Task): Steps {
  const drive = yield* knownDrive(task);
  if (!isOnDisk(drive, cdbLba(task.cdb), cdbBlocks(task.cdb))) return Sense.LBA_OUT_OF_RANGE;
  yield* flushCache(task, drive);
  return undefined;
}

/** Makes every finished write durable. A drive without a cache needs no command. */
export function* flushCache(task: Task, drive: Drive): Steps<void> {
  if (drive.flushCode === undefined) return;
  task.request.set(drive.flushCode);
  yield "must-succeed";
}
