import { AtaError, AtaStatus, ataChangesSectors, fisError, fisStatus, Sense, type SenseData } from "@scil/sas-wire";
import type { Task } from "./task.js";

/** Whether a command's ending registers tell of a failure. */
export function hasFailed(registers: Uint8Array): boolean {
  return (fisStatus(registers) & (AtaStatus.ERR | AtaStatus.DF | AtaStatus.BSY)) !== 0;
}

/** Whether a failure is ABRT and nothing else: the drive would not, rather than could not. */
export function isBareAbort(registers: Uint8Array): boolean {
  return !(fisStatus(registers) & (AtaStatus.BSY | AtaStatus.DF)) && fisError(registers) === AtaError.ABRT;
}

/** The sense for a failed ATA command (SAT, "ATA error to SCSI error mapping"). Nothing is latched. */
export function senseForFailure({ request, unit }: Task, registers: Uint8Array): SenseData {
  const status = fisStatus(registers);
  const error = fisError(registers);
  // While BSY is set, no other bit means anything.
  if (status & AtaStatus.BSY) return Sense.ABORTED_COMMAND;
  if (status & AtaStatus.DF) return Sense.INTERNAL_TARGET_FAILURE;

  const withLba = (sense: SenseData): SenseData => {
    const information = request.failedLba(registers);
    return information === undefined ? sense : { ...sense, information };
  };
  if (error & AtaError.NM) return Sense.MEDIUM_NOT_PRESENT;
  if (error & AtaError.MC) return Sense.MEDIUM_MAY_HAVE_CHANGED;
  if (error & AtaError.MCR) return Sense.OPERATOR_MEDIUM_REMOVAL_REQUEST;
  if (error & AtaError.IDNF) return withLba(Sense.LBA_OUT_OF_RANGE);
  // One bit is UNC after a read and WP after a write.
  if (error & AtaError.UNC)
    return request.direction === "out" || ataChangesSectors(request.fis)
      ? Sense.WRITE_PROTECTED
      : withLba(Sense.UNRECOVERED_READ_ERROR);
  if (error & AtaError.ICRC) return Sense.INFORMATION_UNIT_CRC_ERROR;
  if (error & AtaError.AMNF) return withLba(Sense.ADDRESS_MARK_NOT_FOUND_FOR_DATA_FIELD);
  // ABRT comes with most other bits, and counts only alone.
  return request.accessesMedium && unit.drive?.isLocked
    ? Sense.SECURITY_CONFLICT_IN_TRANSLATED_DEVICE
    : Sense.ABORTED_COMMAND;
}

/** The same, for a command whose fields only the drive can judge: a bare ABRT then means that one of them is wrong. */
export function senseForRefusal(task: Task, registers: Uint8Array): SenseData {
  return isBareAbort(registers) ? Sense.INVALID_FIELD_IN_CDB : senseForFailure(task, registers);
}
