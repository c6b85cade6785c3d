import { cdbBlocks, cdbLba, isOnDisk, Sense } from "@scil/sas-wire";
import { knownDrive, type Steps, type Task } from "../../task.js";

/** PRE-FETCH(10) and (16). ATA has no such command. GOOD, unlike CONDITION MET, says that the blocks were not cached. */
export function* preFetch(task: Task): Steps {
  const drive = yield* knownDrive(task);
  return isOnDisk(drive, cdbLba(task.cdb), cdbBlocks(task.cdb)) ? undefined : Sense.LBA_OUT_OF_RANGE;
}

/** SEEK(6) and (10), and REZERO UNIT, whose address is zero. ATA has dropped its own SEEK, so nothing is sent. */
export function* seek(task: Task): Steps {
  const drive = yield* knownDrive(task);
  return isOnDisk(drive, cdbLba(task.cdb), 1) ? undefined : Sense.LBA_OUT_OF_RANGE;
}
