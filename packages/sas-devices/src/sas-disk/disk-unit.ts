import { type ModePageSet, type SasAddress, Sense } from "@scil/sas-wire";
import type { BlockFailure, BlockStore } from "../disk/block-store.js";
import type { Health } from "../disk/health.js";
import type { Nameplate } from "../disk/options.js";
import type { ScsiCommand, ScsiUnit } from "../scsi/device-server.js";
import type { DeviceTask } from "../scsi/device-task.js";
import type { Spindle } from "./spindle.js";

/** What the commands of a SAS disk work on. */
export interface DiskUnit extends ScsiUnit {
  readonly store: BlockStore;
  readonly health: Health;
  readonly nameplate: Nameplate;
  /** The logical unit's name, which is the same through every port. */
  readonly wwn: SasAddress;
  readonly portAddresses: readonly SasAddress[];
  readonly spindle: Spindle;
  readonly modePages: ModePageSet;
}

export type DiskCommand = ScsiCommand<DiskUnit>;

const SENSE_BY_FAILURE = {
  unreadable: Sense.UNRECOVERED_READ_ERROR,
  unwritable: Sense.WRITE_ERROR,
  "no-space": Sense.SPACE_ALLOCATION_FAILED,
};

/** Fails the task if the store failed. */
export function reportFailure(task: DeviceTask, failure: BlockFailure | undefined): void {
  if (!failure) return;
  const sense = SENSE_BY_FAILURE[failure.kind];
  task.fail(failure.lba === undefined ? sense : { ...sense, information: failure.lba });
}
