import type { AtaFlag, SmartAttribute } from "@scil/sas-wire";
import type { SelfTestRecord } from "../disk/self-tests.js";

/** What a dump of a real drive can say. A disk takes its own default for whatever is left out, and lives on from there. */
export interface DriveProfile {
  readonly failing?: boolean | undefined;
  readonly temperatureCelsius?: number | undefined;
  readonly powerOnHours?: number | undefined;
  readonly powerCycles?: number | undefined;
  /** The newest first. */
  readonly selfTests?: readonly SelfTestRecord[] | undefined;
  /** A physical block holds 2 to this power logical ones. */
  readonly physicalBlockExponent?: number | undefined;
  /** Revolutions a minute; 1 for solid state, 0 if not reported. */
  readonly rotationRate?: number | undefined;
  /** Coded as in SCSI's Block Device Characteristics page. */
  readonly formFactor?: number | undefined;
}

/** One entry of an ATA error log. */
export interface AtaErrorRecord {
  readonly powerOnHours: number;
  readonly command: number;
  readonly error: number;
  readonly status: number;
  readonly count: number;
  readonly lba: number;
}

/** What a dump of a real SATA drive can say. */
export interface SataProfile extends DriveProfile {
  /** Features that the drive has, or lacks. The disk refuses the commands of one that it lacks. */
  readonly flags?: Readonly<Partial<Record<AtaFlag, boolean>>> | undefined;
  /** 0 without NCQ. */
  readonly queueDepth?: number | undefined;
  /** The drive's own IDENTIFY data. The disk answers with it, changing only the words that follow its state. */
  readonly identify?: Uint8Array | undefined;
  /** Reported exactly as given, until something happens that moves one. */
  readonly attributes?: readonly SmartAttribute[] | undefined;
  /** The newest first, and how many there have ever been. */
  readonly errors?: readonly AtaErrorRecord[] | undefined;
  readonly errorCount?: number | undefined;
}

/** One page of a SCSI disk's error counters. */
export interface ErrorCounters {
  readonly correctedFast: number;
  readonly correctedDelayed: number;
  readonly retries: number;
  readonly corrected: number;
  readonly algorithmRuns: number;
  readonly bytesProcessed: number;
  readonly uncorrected: number;
}

/** What a dump of a real SAS drive can say. */
export interface SasProfile extends DriveProfile {
  readonly vendor?: string | undefined;
  /** The additional sense code and qualifier of the predicted failure. */
  readonly exception?: { readonly asc: number; readonly ascq: number } | undefined;
  readonly tripCelsius?: number | undefined;
  /** With false, the disk is fully provisioned. */
  readonly unmap?: boolean | undefined;
  readonly grownDefects?: number | undefined;
  readonly errorCounters?: Readonly<Partial<Record<"read" | "write" | "verify", ErrorCounters>>> | undefined;
  readonly manufactured?: { readonly year: number; readonly week: number } | undefined;
  readonly loadCycles?: number | undefined;
}
