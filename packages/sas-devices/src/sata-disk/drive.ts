import { AtaError, type AtaFlag, AtaStatus, type LinkRate, type NcqError, setFisLba28 } from "@scil/sas-wire";
import type { BlockFailure, BlockStore } from "../disk/block-store.js";
import type { Health } from "../disk/health.js";
import type { Nameplate } from "../disk/options.js";
import type { AtaTask } from "../sata/ata-task.js";
import type { AtaFeatures } from "./features.js";
import type { Microcode } from "./microcode.js";
import type { Monitor } from "./monitor.js";
import type { AtaPower } from "./power.js";
import type { AtaSanitizer } from "./sanitize.js";
import type { AtaSecurity } from "./security.js";
import type { Zones } from "./zones.js";

/** A general-purpose log that is not about health. */
export interface ExtraLog {
  readonly pages: number;
  read(): Uint8Array;
}

/** What the commands of a SATA disk work on. */
export interface AtaDrive {
  readonly store: BlockStore;
  readonly health: Health;
  smartEnabled: boolean;
  readonly nameplate: Nameplate;
  /** Undefined for a clone of a drive that has none. */
  readonly wwn: string | undefined;
  readonly signature: number;
  readonly features: AtaFeatures;
  readonly monitor: Monitor;
  readonly security: AtaSecurity;
  readonly sanitizer: AtaSanitizer;
  readonly microcode: Microcode;
  readonly zones: Zones | undefined;
  /** What READ and WRITE BUFFER reach. */
  readonly buffer: Uint8Array;
  /** By address. */
  readonly extraLogs: ReadonlyMap<number, ExtraLog>;
  /** The code of the command before this one, if it ended well and no reset has come since. */
  readonly lastGoodCommand: number | undefined;
  readonly power: AtaPower;
  readonly settings: AtaSettings;
  readonly maxRate: LinkRate;
  readonly currentRate: LinkRate | undefined;
  readonly lastNcqError: NcqError | undefined;
  has(flag: AtaFlag): boolean;
  identifyData(): Uint8Array;
}

/** One row of the command table. `start` and `finish` are those of AtaServer. */
export interface AtaCommandHandler {
  readonly code: number;
  start(drive: AtaDrive, task: AtaTask): void;
  finish?(drive: AtaDrive, task: AtaTask): void;
}

/** What a host can set, apart from the write cache and the standby timer. */
export interface AtaSettings {
  dmaMode: number;
  /** Sectors in a block of READ and WRITE MULTIPLE; 0 disables them. */
  multiple: number;
  preservedOverLinkReset: boolean;
  lookAhead: boolean;
  /** Undefined while advanced power management is off. */
  apmLevel: number | undefined;
}

export function defaultSettings({ dmaMode, multiple, apmLevel, flags }: AtaFeatures): AtaSettings {
  return {
    dmaMode,
    multiple,
    apmLevel,
    preservedOverLinkReset: flags.has("settingsPreservationEnabled"),
    lookAhead: flags.has("lookAheadEnabled"),
  };
}

/** Afterwards every block reads as zeroes, and every zone is empty. */
export function eraseMedium({ store, zones, power }: AtaDrive): BlockFailure | undefined {
  power.enter("active");
  const failure = store.discard([{ lba: 0, blocks: store.blocks }]) ?? store.flush();
  if (!failure) zones?.emptyAll();
  return failure;
}

/** Fails a task at an LBA, which a 28-bit command reports in its own way. */
export function failAt(task: AtaTask, error: number, lba: number, lba28: boolean, extraStatus = 0): void {
  const result = task.fail(error, lba, extraStatus);
  if (lba28) setFisLba28(result, lba);
}

/** Fails the task if the store failed. ATA has no error bit for a failed write, which is a device fault. */
export function reportFailure(task: AtaTask, failure: BlockFailure | undefined, lba28 = false): void {
  if (failure?.kind === "unreadable") failAt(task, AtaError.UNC, failure.lba ?? 0, lba28);
  else if (failure) failAt(task, AtaError.ABRT, failure.lba ?? 0, lba28, AtaStatus.DF);
}
