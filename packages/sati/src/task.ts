import { ATA_PAGE_BYTES, AtaCommand, type CommandFormat, type DataDirection, type ScsiReply } from "@scil/sas-wire";
import type { ReusedAtaRequest } from "./ata-request.js";
import type { Drive } from "./drive.js";
import type { Unit } from "./unit.js";

/** One SCSI command, as the code that translates it sees it. */
export interface Task {
  unit: Unit;
  cdb: Uint8Array;
  direction: DataDirection;
  /** The caller's buffer, which may be shorter or longer than the CDB asks. */
  data: Uint8Array;
  transferredBytes: number;
  /** By the last ATA command. */
  movedBytes: number;
  readonly request: ReusedAtaRequest;
}

/** How a command ends: with parameter data, with sense, or with plain GOOD status. */
export type Outcome = ScsiReply | undefined;

/**
 * A translation that talks to the drive. It fills `task.request` and yields to have it sent, and gets the ending
 * registers back. After `yield "must-succeed"` an ATA error ends the translation there, with the standard sense.
 */
export type Steps<Result = Outcome> = Generator<"must-succeed" | "may-fail", Result, Uint8Array | undefined>;

/** A row of the command table. */
export type SatCommand = {
  readonly format: CommandFormat;
  /** Whether this drive can do it; by default, every drive can. If not, it is neither run nor reported. */
  offered?(drive: Drive): boolean;
  /** Runs after START STOP UNIT has stopped the drive; other commands then get NOT READY. */
  readonly worksWhileStopped?: boolean;
} & (
  | { /** Needs nothing from the drive. */ answer(cdb: Uint8Array): Outcome }
  | {
      translate(task: Task): Steps;
      /** A way round `translate` that allocates nothing: true if it made one request that moves all of `task.data`. */
      shortcut?(task: Task): boolean;
    }
);

/** The drive as last identified, asking it only if need be. */
export function* knownDrive(task: Task): Steps<Drive> {
  return task.unit.drive ?? (yield* identifyDrive(task));
}

/** The drive as it is now. A wrong checksum is let pass, as real drives have them and the link has its own CRC. */
export function* identifyDrive(task: Task): Steps<Drive> {
  const data = new Uint8Array(ATA_PAGE_BYTES);
  task.request.set(AtaCommand.IDENTIFY_DEVICE, "pio", "in", data);
  yield "must-succeed";
  return task.unit.learn(data);
}
