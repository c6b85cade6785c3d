/** The SMART feature set (ACS-3, 7.48), and the attribute tables that the standard leaves to vendors and all share. */
import { setLe16, setLe48 } from "../bytes.js";
import { sealAtaPage } from "./checksum.js";
import { ATA_PAGE_BYTES, AtaCommand } from "./commands.js";
import { fisLba, setFisFeatures, setFisLba, writeCommandFis } from "./fis.js";

/** Subcommands, which go in the Features register. */
export const SmartFeature = {
  READ_DATA: 0xd0,
  READ_THRESHOLDS: 0xd1,
  ENABLE: 0xd8,
  DISABLE: 0xd9,
  RETURN_STATUS: 0xda,
} as const;

/** LBA high and mid: what every SMART command carries and a healthy drive returns, and what a failing one returns. */
export const SmartKey = { NORMAL: 0xc24f, THRESHOLD_EXCEEDED: 0x2cf4 } as const;

export interface SmartAttribute {
  readonly id: number;
  /** Bit 0 says that reaching the threshold predicts a failure. */
  readonly flags: number;
  readonly value: number;
  readonly worst: number;
  readonly threshold: number;
  readonly raw: number;
}

const REVISION = 0x10;
const ENTRY_BYTES = 12;

export function writeSmartFis(fis: Uint8Array, feature: number): void {
  writeCommandFis(fis, AtaCommand.SMART);
  setFisFeatures(fis, feature);
  setSmartKey(fis, SmartKey.NORMAL);
}

/** One of SmartKey, in a command or its answer. */
export function smartKey(fis: Uint8Array): number {
  return Math.floor(fisLba(fis) / 256) % 0x10000;
}

export function setSmartKey(fis: Uint8Array, key: number): void {
  setFisLba(fis, key * 256);
}

function buildTable(
  attributes: readonly SmartAttribute[],
  fill: (entry: Uint8Array, attribute: SmartAttribute) => void,
): Uint8Array {
  const page = new Uint8Array(ATA_PAGE_BYTES);
  setLe16(page, 0, REVISION);
  attributes.forEach((attribute, index) => {
    const entry = page.subarray(2 + index * ENTRY_BYTES);
    entry[0] = attribute.id;
    fill(entry, attribute);
  });
  sealAtaPage(page);
  return page;
}

/** The answer to SMART READ DATA. */
export function buildSmartData(attributes: readonly SmartAttribute[]): Uint8Array {
  return buildTable(attributes, (entry, { flags, value, worst, raw }) => {
    setLe16(entry, 1, flags);
    entry.set([value, worst], 3);
    setLe48(entry, 5, raw);
  });
}

/** The answer to SMART READ THRESHOLDS. */
export function buildSmartThresholds(attributes: readonly SmartAttribute[]): Uint8Array {
  return buildTable(attributes, (entry, { threshold }) => entry.set([threshold], 1));
}
