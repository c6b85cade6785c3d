import { AtaCommand as Ata, fisCommand } from "@scil/sas-wire";
import type { AtaDrive } from "./drive.js";

/** What a locked disk aborts: all that touches the users' data, or the firmware that guards it. */
const REFUSED_WHILE_LOCKED = new Set<number>([
  Ata.DATA_SET_MANAGEMENT,
  Ata.DOWNLOAD_MICROCODE,
  Ata.FLUSH_CACHE,
  Ata.FLUSH_CACHE_EXT,
  Ata.READ_DMA,
  Ata.READ_DMA_EXT,
  Ata.READ_FPDMA_QUEUED,
  Ata.READ_MULTIPLE,
  Ata.READ_MULTIPLE_EXT,
  Ata.READ_SECTORS,
  Ata.READ_SECTORS_EXT,
  Ata.READ_VERIFY_SECTORS,
  Ata.READ_VERIFY_SECTORS_EXT,
  Ata.TRUSTED_NON_DATA,
  Ata.TRUSTED_RECEIVE,
  Ata.TRUSTED_RECEIVE_DMA,
  Ata.WRITE_DMA,
  Ata.WRITE_DMA_EXT,
  Ata.WRITE_DMA_FUA_EXT,
  Ata.WRITE_FPDMA_QUEUED,
  Ata.WRITE_MULTIPLE,
  Ata.WRITE_MULTIPLE_EXT,
  Ata.WRITE_MULTIPLE_FUA_EXT,
  Ata.WRITE_SECTORS,
  Ata.WRITE_SECTORS_EXT,
  Ata.WRITE_UNCORRECTABLE_EXT,
  Ata.ZAC_MANAGEMENT_OUT,
]);

/** SET FEATURES is here so that a host can bring the disk up again after a reset. */
const ALLOWED_WHILE_SANITIZING = new Set<number>([
  Ata.CHECK_POWER_MODE,
  Ata.IDENTIFY_DEVICE,
  Ata.READ_LOG_DMA_EXT,
  Ata.READ_LOG_EXT,
  Ata.SANITIZE_DEVICE,
  Ata.SECURITY_UNLOCK,
  Ata.SET_FEATURES,
]);

/** Whether the disk, in its present state, takes a command that it has. */
export function admits({ security, sanitizer }: AtaDrive, fis: Uint8Array): boolean {
  if (security.locked && REFUSED_WHILE_LOCKED.has(fisCommand(fis))) return false;
  return !(sanitizer.inProgress || sanitizer.failed) || ALLOWED_WHILE_SANITIZING.has(fisCommand(fis));
}
