import { AtaCommand, AtaError, fisError } from "@scil/sas-wire";
import { hasFailed } from "../ata-errors.js";
import type { Drive } from "../drive.js";
import type { Steps, Task } from "../task.js";

/** Only a drive that reports the status of its medium can say so before a write fails. */
export function* isWriteProtected({ request }: Task, drive: Drive): Steps<boolean> {
  if (!drive.has("mediaStatus")) return false;
  request.set(AtaCommand.GET_MEDIA_STATUS);
  const registers = yield "may-fail";
  return registers !== undefined && hasFailed(registers) && (fisError(registers) & AtaError.WP) !== 0;
}
