import {
  ATA_PAGE_BYTES,
  AtaCommand,
  AtaError,
  AtaUncorrectable,
  fisFeatures,
  fisLba,
  fisSectors48,
} from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import type { AtaCommandHandler, AtaDrive } from "./drive.js";
import { DOWNLOAD_MICROCODE } from "./microcode.js";

function writeUncorrectable({ store, features, power }: AtaDrive, task: AtaTask): void {
  const [kind, lba, sectors] = [fisFeatures(task.fis) & 0xff, fisLba(task.fis), fisSectors48(task.fis)];
  if (kind !== AtaUncorrectable.PSEUDO && kind !== AtaUncorrectable.FLAGGED) task.abort();
  else if (!store.contains(lba, sectors)) task.fail(AtaError.IDNF, Math.max(lba, store.blocks));
  if (task.failed) return;
  const unit = kind === AtaUncorrectable.PSEUDO ? 2 ** features.physicalSectorExponent : 1;
  const first = lba - (lba % unit);
  power.enter("active");
  try {
    store.badBlocks.add(first, Math.min(Math.ceil((lba + sectors) / unit) * unit, store.blocks) - first);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    task.abort(); // the list of bad blocks is full
  }
}

export const MAINTENANCE_COMMANDS: readonly AtaCommandHandler[] = [
  { code: AtaCommand.READ_BUFFER, start: ({ buffer }, task) => task.data.send(buffer) },
  {
    code: AtaCommand.WRITE_BUFFER,
    start: (_, task) => task.data.receive(ATA_PAGE_BYTES),
    finish: ({ buffer }, task) => buffer.set(task.data.bytes),
  },
  DOWNLOAD_MICROCODE,
  { code: AtaCommand.WRITE_UNCORRECTABLE_EXT, start: writeUncorrectable },
];
