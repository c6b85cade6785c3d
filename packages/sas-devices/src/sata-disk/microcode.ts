import { ATA_PAGE_BYTES, AtaCommand, AtaMicrocodeMode, parseMicrocodeFis } from "@scil/sas-wire";
import type { AtaCommandHandler } from "./drive.js";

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

export const DOWNLOAD_MICROCODE: AtaCommandHandler = {
  code: AtaCommand.DOWNLOAD_MICROCODE,
  start(drive, task): void {
    const { mode, pages, firstPage } = parseMicrocodeFis(task.fis);
    const segmented = mode === AtaMicrocodeMode.SEGMENTS || mode === AtaMicrocodeMode.SEGMENTS_DEFERRED;
    const inOrder = firstPage === 0 || firstPage === drive.microcode.nextPage;
    if (mode === AtaMicrocodeMode.WHOLE || (segmented && inOrder && drive.has("segmentedMicrocode")))
      task.data.receive(pages * ATA_PAGE_BYTES);
    else if (mode !== AtaMicrocodeMode.ACTIVATE || drive.microcode.pending === undefined) task.abort();
  },
  finish({ microcode }, task): void {
    const { mode, firstPage } = parseMicrocodeFis(task.fis);
    if (task.data.lengthBytes > 0) microcode.receive(firstPage, task.data.bytes);
    if (mode !== AtaMicrocodeMode.SEGMENTS_DEFERRED) microcode.activate();
  },
};
