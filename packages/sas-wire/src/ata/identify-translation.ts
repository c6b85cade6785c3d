/** The parts of IDENTIFY DEVICE data that only a SCSI-to-ATA translator needs. */
import { getByte, getLe16 } from "../bytes.js";

const Word = { SERIAL: 10, FIRMWARE: 23, MODEL: 27, SECURITY_STATUS: 128 } as const;
const SECURITY_SUPPORTED_AND_LOCKED = 0x0005;

/** The strings in reading order and with the drive's own padding, which SAT keeps in the names that it makes. */
export function identifyPaddedStrings(data: Uint8Array): { serial: string; firmware: string; model: string } {
  const text = (word: number, length: number): string =>
    String.fromCharCode(...Array.from({ length }, (_, at) => getByte(data, word * 2 + (at ^ 1)) || 0x20));
  return { serial: text(Word.SERIAL, 20), firmware: text(Word.FIRMWARE, 8), model: text(Word.MODEL, 40) };
}

/** Whether a password keeps the drive from its medium. */
export function identifySaysLocked(data: Uint8Array): boolean {
  return (getLe16(data, Word.SECURITY_STATUS * 2) & SECURITY_SUPPORTED_AND_LOCKED) === SECURITY_SUPPORTED_AND_LOCKED;
}
