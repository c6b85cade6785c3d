import { type AtaFlag, SmartKey } from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import type { AtaDrive } from "./drive.js";
import { ErrorHistory } from "./error-history.js";
import type { SataDiskOptions } from "./sata-disk.js";
import { Sct } from "./sct.js";
import { SmartAttributes } from "./smart-attributes.js";
import { SmartRoutines } from "./smart-routines.js";
import { Thermometer } from "./thermometer.js";

/** What a SATA disk records of itself, for SMART, the logs and SCT to report. */
export class Monitor {
  linkResets = 0;
  /** Since the host last cleared the phy event counters. */
  phyEvents = { crcErrors: 0, linkResets: 0 };
  /** The logs that are the host's to use, once it has written them. */
  readonly hostLogs = new Map<number, Uint8Array>();
  readonly attributes: SmartAttributes;
  readonly errors: ErrorHistory;
  readonly routines: SmartRoutines;
  readonly thermometer: Thermometer;
  readonly sct: Sct;

  constructor(
    private readonly drive: AtaDrive,
    { clock, profile }: SataDiskOptions,
  ) {
    this.attributes = new SmartAttributes(drive, profile);
    this.errors = new ErrorHistory(drive, clock, profile);
    this.routines = new SmartRoutines(drive, clock);
    this.thermometer = new Thermometer(drive.health, clock);
    this.sct = new Sct(drive);
  }

  /** The answer to SMART RETURN STATUS. */
  get smartKey(): number {
    const failing = this.drive.health.predictsFailure || this.attributes.overriddenToFail;
    return failing ? SmartKey.THRESHOLD_EXCEEDED : SmartKey.NORMAL;
  }

  commandFailed(task: AtaTask): void {
    const before = this.errors.crcErrors;
    this.errors.note(task);
    this.phyEvents.crcErrors += this.errors.crcErrors - before;
  }

  reset(kind: "link" | "soft"): void {
    this.routines.stop("interrupted");
    this.sct.reset(kind);
    if (kind === "soft") return;
    this.linkResets++;
    this.phyEvents.linkResets++;
  }

  enabledFlags(): AtaFlag[] {
    return this.drive.smartEnabled && this.drive.has("smart") ? ["smartEnabled"] : [];
  }
}
