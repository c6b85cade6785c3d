/** The power commands' registers, as a SCSI-to-ATA translator writes them. */
import { AtaCommand } from "./commands.js";
import { setFisFeatures, setFisLba, writeCommandFis } from "./fis.js";

const Unload = { FEATURE: 0x44, KEY: 0x554e4c } as const;

/** IDLE IMMEDIATE that also parks the heads. */
export function writeIdleUnloadFis(fis: Uint8Array): void {
  writeCommandFis(fis, AtaCommand.IDLE_IMMEDIATE);
  setFisFeatures(fis, Unload.FEATURE);
  setFisLba(fis, Unload.KEY);
}

/** The Count register of STANDBY for a SCSI condition timer, which counts tenths of a second (SAT). */
export function standbyCountFor(deciseconds: number): number {
  if (deciseconds <= 12_000) return Math.ceil(deciseconds / 50); // steps of 5 seconds
  if (deciseconds <= 12_600) return 0xfc; // 21 minutes
  if (deciseconds <= 12_750) return 0xff; // 21 minutes 15 seconds
  if (deciseconds <= 198_000) return 0xf0 + Math.max(1, Math.floor(deciseconds / 18_000)); // half hours
  return 0xfd; // 8 to 12 hours
}
