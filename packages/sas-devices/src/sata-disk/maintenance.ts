import {
  ATA_PAGE_BYTES,
  AtaCommand,
  AtaError,
  AtaMicrocodeMode,
  AtaUncorrectable,
  fisFeatures,
  fisLba,
  fisSectors48,
  parseTrustedFis,
} from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import type { AtaCommandHandler, AtaDrive } from "./drive.js";

/** A download of microcode. Any image will do; the letters and digits that it starts with become the firmware revision. */
export class Microcode {
  /** Where the next segment must start, unless it starts a new image. */
  nextPage = 0;
  /** The revision of the image that has come but is not yet in use; "" if it names none. */
  pending: string | undefined = undefined;

  constructor(public revision: string) {}

  receive(firstPage: number, bytes: Uint8Array): void {
    if (firstPage === 0) this.pending = /^[\w.-]*/.exec(String.fromCharCode(...bytes.subarray(0, 8)))?.[0];
    this.nextPage = firstPage + bytes.length / ATA_PAGE_BYTES;
  }

  activate(): void {
    this.revision = this.pending || this.revision;
    this.pending = undefined;
  }
}

function segmentOf(fis: Uint8Array): { mode: number; pages: number; firstPage: number } {
  // The two families lay out their registers alike.
  const { protocol: mode, pages, specific } = parseTrustedFis(fis);
  return { mode, pages, firstPage: mode === AtaMicrocodeMode.WHOLE ? 0 : specific };
}

const downloadMicrocode: AtaCommandHandler = {
  code: AtaCommand.DOWNLOAD_MICROCODE,
  start(drive, task): void {
    const { mode, pages, firstPage } = segmentOf(task.fis);
    const segmented = mode === AtaMicrocodeMode.SEGMENTS || mode === AtaMicrocodeMode.SEGMENTS_DEFERRED;
    const inOrder = firstPage === 0 || firstPage === drive.microcode.nextPage;
    if (mode === AtaMicrocodeMode.WHOLE || (segmented && inOrder && drive.has("segmentedMicrocode")))
      task.data.receive(pages * ATA_PAGE_BYTES);
    else if (mode !== AtaMicrocodeMode.ACTIVATE || drive.microcode.pending === undefined) task.abort();
  },
  finish({ microcode }, task): void {
    const { mode, firstPage } = segmentOf(task.fis);
    if (task.data.lengthBytes > 0) microcode.receive(firstPage, task.data.bytes);
    if (mode !== AtaMicrocodeMode.SEGMENTS_DEFERRED) microcode.activate();
  },
};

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
  downloadMicrocode,
  { code: AtaCommand.WRITE_UNCORRECTABLE_EXT, start: writeUncorrectable },
];
