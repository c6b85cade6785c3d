import {
  type LinkRate,
  type ModePageSet,
  type Reservations,
  type SasAddress,
  Sense,
  type SenseData,
} from "@scil/sas-wire";
import type { SasProfile } from "../clone/profile.js";
import type { BlockFailure, BlockStore } from "../disk/block-store.js";
import type { Health } from "../disk/health.js";
import type { Nameplate } from "../disk/options.js";
import type { ScsiCommand, ScsiUnit } from "../scsi/device-server.js";
import type { DeviceTask } from "../scsi/device-task.js";
import type { SspPort } from "../ssp/ssp-port.js";
import type { CounterPages } from "./counter-pages.js";
import type { Erasure } from "./erasure.js";
import type { Spindle } from "./spindle.js";

/** The kinds of access that have a page of error counters each. */
export type Access = "read" | "write" | "verify";

/** What has happened since the disk was made. */
export interface DiskCounters {
  readonly uncorrected: Record<Access, number>;
  /** The share of the store's reads that was for verifying. */
  bytesVerified: number;
  nonMediumErrors: number;
}

/** What the commands of a SAS disk work on. */
export interface DiskUnit extends ScsiUnit {
  readonly store: BlockStore;
  readonly health: Health;
  readonly nameplate: Nameplate;
  readonly profile: SasProfile;
  /** Whether blocks can be unmapped. */
  readonly thin: boolean;
  /** The logical unit's name, which is the same through every port. */
  readonly wwn: SasAddress;
  readonly spindle: Spindle;
  readonly reservations: Reservations;
  readonly erasure: Erasure;
  readonly modePages: ModePageSet;
  readonly counters: DiskCounters;
  readonly counterPages: CounterPages;
  readonly maxRate: LinkRate;
  readonly writeProtected: boolean;
  ports(): readonly SspPort[];
  /** Makes the disk behave as its mode pages now say. */
  obeyModePages(): BlockFailure | undefined;
}

export type DiskCommand = ScsiCommand<DiskUnit>;

const HARDWARE_WRITE_PROTECTED: SenseData = { ...Sense.WRITE_PROTECTED, ascq: 0x01 };
const SOFTWARE_WRITE_PROTECTED: SenseData = { ...Sense.WRITE_PROTECTED, ascq: 0x02 };

const SENSE_BY_FAILURE = {
  unreadable: Sense.UNRECOVERED_READ_ERROR,
  unwritable: Sense.WRITE_ERROR,
  "no-space": Sense.SPACE_ALLOCATION_FAILED,
};

/** Fails the task, and counts the error, if the store failed. */
export function reportFailure(
  unit: DiskUnit,
  task: DeviceTask,
  access: Access,
  failure: BlockFailure | undefined,
): void {
  if (!failure) return;
  if (failure.kind === "no-space") unit.counters.nonMediumErrors++;
  else unit.counters.uncorrected[access]++;
  const sense = SENSE_BY_FAILURE[failure.kind];
  task.fail(failure.lba === undefined ? sense : { ...sense, information: failure.lba });
}

/** Raises a unit attention for every initiator but the task's. */
export function tellOthers(unit: DiskUnit, task: DeviceTask, attention: SenseData): void {
  for (const nexus of unit.ports().flatMap((port) => port.nexuses)) if (nexus !== task.nexus) nexus.raise(attention);
}

/** Every command that touches blocks begins here. Wakes the disk, or fails the task and returns false. */
export function admit(unit: DiskUnit, task: DeviceTask, access: Access, lba = 0, blocks = 0): boolean {
  if (access === "write" && unit.writeProtected)
    task.fail(unit.store.readOnly ? HARDWARE_WRITE_PROTECTED : SOFTWARE_WRITE_PROTECTED);
  else if (!unit.store.contains(lba, blocks)) task.fail(Sense.LBA_OUT_OF_RANGE);
  else unit.spindle.access();
  return !task.failed;
}
