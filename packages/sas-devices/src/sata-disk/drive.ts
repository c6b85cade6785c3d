import {
  AtaError,
  AtaFastestMode,
  AtaStatus,
  AtaTransferMode,
  FisBytes,
  type LinkRate,
  type NcqError,
  setFisLba28,
} from "@scil/sas-wire";
import type { BlockFailure, BlockStore } from "../disk/block-store.js";
import type { Health } from "../disk/health.js";
import type { Nameplate } from "../disk/options.js";
import type { AtaTask } from "../sata/ata-task.js";
import type { AtaPower } from "./power.js";

/** What the commands of a SATA disk work on. */
export interface AtaDrive {
  readonly store: BlockStore;
  readonly health: Health;
  smartEnabled: boolean;
  readonly nameplate: Nameplate;
  readonly wwn: string;
  readonly power: AtaPower;
  readonly settings: AtaSettings;
  readonly maxRate: LinkRate;
  readonly currentRate: LinkRate | undefined;
  readonly lastNcqError: NcqError | undefined;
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
}

export const QUEUE_DEPTH = 32;
export const MAX_TRIM_PAGES = 8;

export function maxMultiple(store: BlockStore): number {
  return 2 ** Math.floor(Math.log2(FisBytes.MAX_DATA / store.blockSize));
}

export function defaultSettings(store: BlockStore): AtaSettings {
  return {
    dmaMode: AtaTransferMode.ULTRA_DMA + AtaFastestMode.ULTRA_DMA,
    multiple: maxMultiple(store),
    preservedOverLinkReset: true,
  };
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
