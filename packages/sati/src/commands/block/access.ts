import { Sense, type SenseData } from "@scil/sas-wire";
import { hasFailed, isBareAbort, senseForFailure } from "../../ata-errors.js";
import type { SectorCommand } from "../../ata-request.js";
import type { Drive } from "../../drive.js";
import type { Steps, Task } from "../../task.js";
import { sanitizeState } from "./sanitize.js";
import { brokenZoneRule } from "./zone-errors.js";

/** Steps that give sense data if they fail. */
export type Attempt = Steps<SenseData | undefined>;

/** Sends one command that addresses sectors. If the drive aborts it and may have a reason, asks for that. */
export function* access(
  task: Task,
  drive: Drive,
  command: SectorCommand,
  lba: number,
  blocks: number,
  data?: Uint8Array,
  fua = false,
): Attempt {
  task.request.setSectors(command, lba, blocks, data, fua);
  const registers = yield "may-fail";
  if (!registers || !hasFailed(registers)) {
    drive.mayBeSanitizing = false;
    return task.movedBytes < task.request.data.length ? Sense.DATA_PHASE_ERROR : undefined;
  }
  const sense = senseForFailure(task, registers);
  if (!isBareAbort(registers) || drive.isLocked) return sense;
  const sanitizing = drive.mayBeSanitizing ? yield* sanitizeState(task, drive) : undefined;
  if (sanitizing || !drive.isHostManaged) return sanitizing ?? sense;
  return (yield* brokenZoneRule(task, drive, { lba, blocks }, command.direction === "out")) ?? sense;
}
