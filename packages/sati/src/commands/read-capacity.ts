import { buildCapacity10, buildCapacity16, Sense } from "@scil/sas-wire";
import { knownDrive, type Steps, type Task } from "../task.js";

/** READ CAPACITY(10). The data names the last block, so a drive with none has no answer. */
export function* readCapacity10(task: Task): Steps {
  const drive = yield* knownDrive(task);
  return drive.blocks > 0 ? buildCapacity10(drive) : Sense.NOT_READY_CAUSE_NOT_REPORTABLE;
}

/** READ CAPACITY(16). */
export function* readCapacity16(task: Task): Steps {
  const drive = yield* knownDrive(task);
  return drive.blocks > 0 ? buildCapacity16(drive) : Sense.NOT_READY_CAUSE_NOT_REPORTABLE;
}
