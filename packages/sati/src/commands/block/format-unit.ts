import {
  AtaCommand,
  invalidParameterField,
  parseFormatUnit,
  Sense,
  writeZoneActionFis,
  ZacAction,
} from "@scil/sas-wire";
import { hasFailed, senseForFailure } from "../../ata-errors.js";
import type { Drive } from "../../drive.js";
import { knownDrive, type Steps, type Task } from "../../task.js";
import { isWriteProtected } from "../media-status.js";
import { isBadSector, repair } from "./defects.js";
import { trim } from "./unmap.js";

/** A medium with more bad sectors than this fails its format. */
const MAX_REPAIRS = 4096;

/**
 * FORMAT UNIT. An ATA drive cannot be formatted, and SAT asks only for the certification. As SBC asks, zones are also
 * emptied and blocks unmapped where the drive can. Status follows the work, even with IMMED.
 */
export function* formatUnit(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const { headerBytes, certify, refusedByte } = parseFormatUnit(task.cdb, task.data);
  if (task.data.length < headerBytes) return Sense.PARAMETER_LIST_LENGTH_ERROR;
  if (refusedByte !== undefined) return invalidParameterField(refusedByte);
  if (drive.isLocked) return Sense.SECURITY_CONFLICT_IN_TRANSLATED_DEVICE;
  if (yield* isWriteProtected(task, drive)) return Sense.WRITE_PROTECTED;
  task.transferredBytes = headerBytes;

  const failure = certify ? yield* certifyMedium(task, drive) : undefined;
  if (failure) return failure;
  if (drive.isHostManaged) {
    task.request.set(AtaCommand.ZAC_MANAGEMENT_OUT);
    writeZoneActionFis(task.request.fis, { action: ZacAction.RESET_WRITE_POINTER, lba: 0, all: true });
    yield "must-succeed";
  }
  if (drive.canUnmap) yield* trim(task, drive, [{ lba: 0, blocks: drive.blocks }]);
  return undefined;
}

function* certifyMedium(task: Task, drive: Drive): Steps {
  let repairs = 0;
  for (let lba = 0; lba < drive.blocks; ) {
    const sectors = Math.min(drive.blocks - lba, drive.maxSectors);
    task.request.setSectors(drive.verify, lba, sectors);
    const registers = yield "may-fail";
    if (!registers || !hasFailed(registers)) {
      lba += sectors;
      continue;
    }
    if (!isBadSector(registers)) return senseForFailure(task, registers);
    const badLba = task.request.failedLba(registers);
    if (badLba === undefined || ++repairs > MAX_REPAIRS) return Sense.FORMAT_COMMAND_FAILED;
    if (!(yield* repair(task, drive, badLba))) return { ...Sense.FORMAT_COMMAND_FAILED, information: badLba };
    lba = badLba + 1;
  }
  return undefined;
}
