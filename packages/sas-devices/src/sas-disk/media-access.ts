import {
  Command,
  type CommandFormat,
  cdbBlocks,
  cdbFua,
  cdbLba,
  cdbLengthBytes,
  invalidCdbField,
  Sense,
  type SenseData,
} from "@scil/sas-wire";
import type { BlockStore } from "../disk/block-store.js";
import type { DeviceTask } from "../scsi/device-task.js";
import { type Access, admit, type DiskCommand, type DiskUnit, reportFailure } from "./disk-unit.js";

/** A host adapter carries less than 16 MiB in one command. */
const MAX_TRANSFER_BYTES = 8 * 1024 * 1024;

/** The most that one READ, WRITE or VERIFY may cover. */
export function maxTransferBlocks(store: BlockStore): number {
  return Math.floor(MAX_TRANSFER_BYTES / store.blockSize);
}

/** The refusal of a block command that covers too much. */
export function tooManyBlocks(cdb: Uint8Array): SenseData {
  const lengthBytes = cdbLengthBytes(cdb);
  return invalidCdbField(lengthBytes === 10 ? 7 : lengthBytes - 6);
}

/** `admit`, for a command that the maximum transfer length applies to. */
export function admitTransfer(unit: DiskUnit, task: DeviceTask, access: Access, lba: number, blocks: number): boolean {
  if (admit(unit, task, access, lba, blocks) && blocks * unit.store.blockSize > MAX_TRANSFER_BYTES)
    task.fail(tooManyBlocks(task.cdb));
  return !task.failed;
}

function transfer(format: CommandFormat): DiskCommand {
  const direction = format.direction === "in" ? "in" : "out";
  const access = direction === "in" ? "read" : "write";
  return {
    format,
    needs: "medium",
    start(unit, task): void {
      const lba = cdbLba(task.cdb);
      const blocks = cdbBlocks(task.cdb);
      if (admitTransfer(unit, task, access, lba, blocks))
        task.data.transferBlocks(direction, unit.store, lba, blocks, cdbFua(task.cdb));
    },
    finish: (unit, task) => reportFailure(unit, task, access, task.data.commit()),
  };
}

function synchronize(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "medium",
    start(unit, task): void {
      const { store } = unit;
      if (store.contains(cdbLba(task.cdb), cdbBlocks(task.cdb))) reportFailure(unit, task, "write", store.flush());
      else task.fail(Sense.LBA_OUT_OF_RANGE);
    },
  };
}

/** The disk has no read cache. SBC: GOOD, rather than CONDITION MET, says that the blocks did not fit in it. */
function preFetch(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "medium",
    start(unit, task): void {
      admit(unit, task, "read", cdbLba(task.cdb), cdbBlocks(task.cdb));
    },
  };
}

export const MEDIA_ACCESS_COMMANDS: readonly DiskCommand[] = [
  ...[Command.READ_6, Command.READ_10, Command.READ_12, Command.READ_16].map(transfer),
  ...[Command.WRITE_6, Command.WRITE_10, Command.WRITE_12, Command.WRITE_16].map(transfer),
  ...[Command.SYNCHRONIZE_CACHE_10, Command.SYNCHRONIZE_CACHE_16].map(synchronize),
  ...[Command.PRE_FETCH_10, Command.PRE_FETCH_16].map(preFetch),
];
