/** DOWNLOAD MICROCODE. It lays out its registers as the TRUSTED commands do. */

import { AtaCommand } from "./commands.js";
import { parseTrustedFis, writeTrustedFis } from "./security.js";

/** The Features register of DOWNLOAD MICROCODE. */
export const AtaMicrocodeMode = { SEGMENTS: 0x03, WHOLE: 0x07, SEGMENTS_DEFERRED: 0x0e, ACTIVATE: 0x0f } as const;

/** One DOWNLOAD MICROCODE command. Pages have 512 bytes. */
export interface AtaMicrocodeRequest {
  /** One of AtaMicrocodeMode. */
  readonly mode: number;
  readonly firstPage: number;
  readonly pages: number;
}

/** Makes `fis` a DOWNLOAD MICROCODE. */
export function writeMicrocodeFis(fis: Uint8Array, { mode, firstPage, pages }: AtaMicrocodeRequest): void {
  writeTrustedFis(fis, AtaCommand.DOWNLOAD_MICROCODE, { protocol: mode, specific: firstPage, pages });
}

/** Reads a DOWNLOAD MICROCODE. A whole image has no offset. */
export function parseMicrocodeFis(fis: Uint8Array): AtaMicrocodeRequest {
  const { protocol: mode, specific, pages } = parseTrustedFis(fis);
  return { mode, firstPage: mode === AtaMicrocodeMode.WHOLE ? 0 : specific, pages };
}
