/** The Power Management feature set. */
import { AtaCommand } from "./commands.js";
import { setFisFeatures, setFisLba, writeCommandFis } from "./fis.js";

const Unload = { FEATURE: 0x44, KEY: 0x554e4c } as const;

/** IDLE IMMEDIATE that also parks the heads. */
export function writeIdleUnloadFis(fis: Uint8Array): void {
  writeCommandFis(fis, AtaCommand.IDLE_IMMEDIATE);
  setFisFeatures(fis, Unload.FEATURE);
  setFisLba(fis, Unload.KEY);
}

/** What CHECK POWER MODE leaves in the Count register. */
export const AtaPowerMode = { STANDBY: 0x00, IDLE: 0x80, ACTIVE: 0xff } as const;
