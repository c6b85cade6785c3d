import {
  AtaError,
  type AtaErrorEntry,
  AtaStatus,
  ExtendedErrorLog,
  FisBytes,
  fisError,
  fisStatus,
  setFisCount,
  setFisLba,
  writeLba48Fis,
  writeStatusFis,
} from "@scil/sas-wire";
import type { Clock } from "@scil/sci-base";
import type { AtaErrorRecord, SataProfile } from "../clone/profile.js";
import type { AtaTask } from "../sata/ata-task.js";
import type { AtaDrive } from "./drive.js";
import { reportsProtection } from "./write-protection.js";

/** The standard keeps the host's own mistakes, such as an unknown command or a bad address, out of the log. */
const LOGGED_ERRORS = AtaError.UNC | AtaError.ICRC | AtaError.AMNF;

function entryOf(record: AtaErrorRecord): AtaErrorEntry {
  const command = new Uint8Array(FisBytes.REGISTER);
  const result = new Uint8Array(FisBytes.REGISTER);
  writeLba48Fis(command, record.command, record.lba, record.count);
  writeStatusFis(result, record.status, record.error);
  setFisLba(result, record.lba);
  setFisCount(result, record.count);
  return { command, result, sincePowerOnMs: 0, powerOnHours: record.powerOnHours };
}

/** The commands that failed through the fault of the disk or its cable. */
export class ErrorHistory {
  /** The newest first. */
  entries: readonly AtaErrorEntry[];
  /** How many there have ever been. */
  count: number;
  /** These two count from power-on. */
  uncorrectable = 0;
  crcErrors = 0;

  constructor(
    private readonly drive: AtaDrive,
    private readonly clock: Clock,
    { errors = [], errorCount = 0 }: SataProfile = {},
  ) {
    this.entries = errors.slice(0, ExtendedErrorLog.ENTRIES).map(entryOf);
    this.count = Math.max(errorCount, errors.length);
  }

  note(task: AtaTask): void {
    const { fis, result } = task;
    if (!result || !(fisError(result) & LOGGED_ERRORS || fisStatus(result) & AtaStatus.DF)) return;
    if (fisError(result) & AtaError.WP && reportsProtection(this.drive, task)) return;
    if (fisError(result) & AtaError.UNC) this.uncorrectable++;
    if (fisError(result) & AtaError.ICRC) this.crcErrors++;
    const { powerOnHours } = this.drive.health;
    const entry = { command: fis.slice(), result, sincePowerOnMs: this.clock.nowMs, powerOnHours };
    this.entries = [entry, ...this.entries].slice(0, ExtendedErrorLog.ENTRIES);
    this.count++;
  }
}
