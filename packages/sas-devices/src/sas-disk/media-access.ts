import {
  Command,
  type CommandFormat,
  cdbBlocks,
  cdbFua,
  cdbLba,
  commandFormat,
  invalidCdbField,
  Sense,
} from "@scil/sas-wire";
import type { BlockStore } from "../disk/block-store.js";
import type { DeviceTask } from "../scsi/device-task.js";
import { type DiskCommand, reportFailure } from "./disk-unit.js";

const MAX_TRANSFER_BYTES = 32 * 1024 * 1024;

/** The most that one READ, WRITE or VERIFY may cover. */
export function maxTransferBlocks(store: BlockStore): number {
  return Math.floor(MAX_TRANSFER_BYTES / store.blockSize);
}

function checkRange(store: BlockStore, task: DeviceTask, format: CommandFormat, lba: number, blocks: number): boolean {
  if (!store.contains(lba, blocks)) task.fail(Sense.LBA_OUT_OF_RANGE);
  else if (blocks * store.blockSize > MAX_TRANSFER_BYTES) task.fail(invalidCdbField(lengthFieldOffset(format)));
  return !task.failed;
}

function lengthFieldOffset({ usage }: CommandFormat): number {
  return usage.length === 10 ? 7 : usage.length - 6;
}

function transfer(format: CommandFormat): DiskCommand {
  const direction = format.direction === "in" ? "in" : "out";
  return {
    format,
    needs: "medium",
    start({ store }, task): void {
      const lba = cdbLba(task.cdb);
      const blocks = cdbBlocks(task.cdb);
      if (checkRange(store, task, format, lba, blocks))
        task.data.transferBlocks(direction, store, lba, blocks, cdbFua(task.cdb));
    },
    finish: (_, task) => reportFailure(task, task.data.commit()),
  };
}

function verify(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "medium",
    start({ store }, task): void {
      const lba = cdbLba(task.cdb);
      const blocks = cdbBlocks(task.cdb);
      if (checkRange(store, task, format, lba, blocks)) reportFailure(task, store.verify(lba, blocks));
    },
  };
}

function synchronize(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "medium",
    start({ store }, task): void {
      if (store.contains(cdbLba(task.cdb), cdbBlocks(task.cdb))) reportFailure(task, store.flush());
      else task.fail(Sense.LBA_OUT_OF_RANGE);
    },
  };
}

export const MEDIA_ACCESS_COMMANDS: readonly DiskCommand[] = [
  ...[Command.READ_6, Command.READ_10, Command.READ_12, Command.READ_16].map(transfer),
  ...[Command.WRITE_6, Command.WRITE_10, Command.WRITE_12, Command.WRITE_16].map(transfer),
  ...[Command.SYNCHRONIZE_CACHE_10, Command.SYNCHRONIZE_CACHE_16].map(synchronize),
  // Without BYTCHK: the medium is read, and nothing is compared.
  verify(commandFormat("none", "2f 10 ff ff ff ff 00 ff ff 00")),
  verify(commandFormat("none", "8f 10 ff ff ff ff ff ff ff ff ff ff ff ff 00 00")),
];
