/**
 * A read-only disk. ATA knows write protection only from removable media (ATA/ATAPI-7): the WP bit of the Error register,
 * and GET MEDIA STATUS to ask for it beforehand.
 */
import { AtaCommand, AtaError, ataChangesSectors, fisCommand } from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import type { AtaCommandHandler, AtaDrive } from "./drive.js";

export function refusesAsReadOnly({ store }: AtaDrive, task: AtaTask): boolean {
  return store.readOnly && ataChangesSectors(task.fis);
}

/** Whether bit 6 of the command's error is WP, which says nothing against the disk's health, rather than UNC. */
export function reportsProtection(drive: AtaDrive, task: AtaTask): boolean {
  return refusesAsReadOnly(drive, task) || fisCommand(task.fis) === AtaCommand.GET_MEDIA_STATUS;
}

export const GET_MEDIA_STATUS: AtaCommandHandler = {
  code: AtaCommand.GET_MEDIA_STATUS,
  start({ store }, task): void {
    if (store.readOnly) task.fail(AtaError.WP);
    else task.abort();
  },
};
