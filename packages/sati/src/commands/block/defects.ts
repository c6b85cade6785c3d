import {
  AtaCommand,
  AtaError,
  AtaStatus,
  AtaUncorrectable,
  cdbLba,
  fisError,
  fisStatus,
  invalidCdbField,
  invalidParameterField,
  isOnDisk,
  parseReassignList,
  parseWriteLong,
  Sense,
  setFisFeatures,
} from "@scil/sas-wire";
import { hasFailed, senseForFailure } from "../../ata-errors.js";
import type { SectorCommand } from "../../ata-request.js";
import type { Drive } from "../../drive.js";
import { knownDrive, type Steps, type Task } from "../../task.js";
import { isWriteProtected } from "../media-status.js";
import { fill } from "./fill.js";

const MAX_REASSIGNED_BLOCKS = 1024;
const WRITE_UNCORRECTABLE: SectorCommand = {
  code: AtaCommand.WRITE_UNCORRECTABLE_EXT,
  protocol: "non-data",
  direction: "none",
  isLba48: true,
};

/** REASSIGN BLOCKS. An ATA drive reallocates a bad sector when it is written. One that can be read keeps its data. */
export function* reassignBlocks(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const lbas = parseReassignList(task.cdb, task.data);
  if (!lbas) return Sense.PARAMETER_LIST_LENGTH_ERROR;
  if (lbas.length > MAX_REASSIGNED_BLOCKS) return invalidParameterField(2);
  if (!lbas.every((lba) => isOnDisk(drive, lba, 1))) return Sense.LBA_OUT_OF_RANGE;
  if (yield* isWriteProtected(task, drive)) return Sense.WRITE_PROTECTED;
  task.transferredBytes = task.data.length;

  for (const lba of lbas) {
    const failure = yield* verifyOne(task, drive, lba);
    if (!failure) continue;
    if (!isBadSector(failure)) return senseForFailure(task, failure);
    if (!(yield* repair(task, drive, lba))) return { ...Sense.AUTO_REALLOCATE_FAILED, information: lba };
  }
  return undefined;
}

/** Whether a failure blames the medium. Any other says nothing against the data, which must not be overwritten. */
export function isBadSector(registers: Uint8Array): boolean {
  if (fisStatus(registers) & (AtaStatus.BSY | AtaStatus.DF)) return false;
  return (fisError(registers) & (AtaError.UNC | AtaError.AMNF)) !== 0;
}

/** Writes zeroes to a bad sector, and tells whether it can be read then. */
export function* repair(task: Task, drive: Drive, lba: number): Steps<boolean> {
  return !(yield* fill(task, drive, { lba, blocks: 1 })) && !(yield* verifyOne(task, drive, lba));
}

/** Gives the registers if it fails. */
function* verifyOne(task: Task, drive: Drive, lba: number): Steps<Uint8Array | undefined> {
  task.request.setSectors(drive.verify, lba, 1);
  const registers = yield "may-fail";
  return registers && hasFailed(registers) ? registers : undefined;
}

/**
 * WRITE LONG(10) and (16), to make a block unreadable until it is next written. The drive logs a failed read of a
 * pseudo-uncorrectable sector, but not of a flagged one.
 */
export function* writeLong(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const { uncorrectable, correctionDisabled } = parseWriteLong(task.cdb);
  if (!uncorrectable) return invalidCdbField(1, 6);
  if (!isOnDisk(drive, cdbLba(task.cdb), 1)) return Sense.LBA_OUT_OF_RANGE;
  task.request.setSectors(WRITE_UNCORRECTABLE, cdbLba(task.cdb), 1);
  setFisFeatures(task.request.fis, correctionDisabled ? AtaUncorrectable.FLAGGED : AtaUncorrectable.PSEUDO);
  yield "must-succeed";
  return undefined;
}
