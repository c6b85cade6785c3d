/** The writes that no other command may come between. Each holds all of its data first, then acts in one step. */
import { Command, type CommandFormat, cdbBlocks, cdbFua, cdbLba, invalidCdbField, Sense } from "@scil/sas-wire";
import type { DeviceTask } from "../scsi/device-task.js";
import { admit, type DiskCommand, type DiskUnit, reportFailure } from "./disk-unit.js";
import { admitTransfer } from "./media-access.js";

/** All that the CDB's one byte can count. */
export const MAX_COMPARE_AND_WRITE_BLOCKS = 255;
export const MAX_ATOMIC_BLOCKS = 256;
const ATOMIC_LENGTH_OFFSET = 12;

/** The command's blocks as they are now; undefined, and the task failed, if they cannot be read. */
function readBlocks(unit: DiskUnit, task: DeviceTask): Uint8Array | undefined {
  const blocks = new Uint8Array(cdbBlocks(task.cdb) * unit.store.blockSize);
  reportFailure(unit, task, "read", unit.store.read(cdbLba(task.cdb), 0, blocks));
  return task.failed ? undefined : blocks;
}

function writeBlocks(unit: DiskUnit, task: DeviceTask, blocks: Uint8Array): void {
  const { store } = unit;
  const lba = cdbLba(task.cdb);
  const failure = store.writeWhole(lba, blocks) ?? store.commit(lba, cdbBlocks(task.cdb), cdbFua(task.cdb));
  reportFailure(unit, task, "write", failure);
}

/** `act` runs once the data is here, unless the command covers no blocks. */
function buffered(
  format: CommandFormat,
  start: DiskCommand["start"],
  act: (unit: DiskUnit, task: DeviceTask, data: Uint8Array) => void,
): DiskCommand {
  return {
    format,
    needs: "medium",
    start,
    finish(unit, task): void {
      // Write protection may have begun while the data was on its way.
      if (task.data.bytes.length > 0 && admit(unit, task, "write")) act(unit, task, task.data.bytes);
    },
  };
}

function receiveBlocks(unit: DiskUnit, task: DeviceTask, copies: number): void {
  const blocks = cdbBlocks(task.cdb);
  if (admitTransfer(unit, task, "write", cdbLba(task.cdb), blocks))
    task.data.receive(copies * blocks * unit.store.blockSize);
}

const COMPARE_AND_WRITE = buffered(
  Command.COMPARE_AND_WRITE,
  (unit, task) => receiveBlocks(unit, task, 2),
  (unit, task, data) => {
    const found = readBlocks(unit, task);
    if (!found) return;
    const offset = found.findIndex((byte, at) => byte !== data[at]);
    if (offset < 0) writeBlocks(unit, task, data.subarray(found.length));
    else task.fail({ ...Sense.MISCOMPARE_DURING_VERIFY, information: offset });
  },
);

const ORWRITE = buffered(
  Command.ORWRITE_16,
  (unit, task) => receiveBlocks(unit, task, 1),
  (unit, task, data) => {
    const merged = readBlocks(unit, task)?.map((byte, at) => byte | (data[at] ?? 0));
    if (merged) writeBlocks(unit, task, merged);
  },
);

const WRITE_ATOMIC = buffered(
  Command.WRITE_ATOMIC_16,
  (unit, task) => {
    const blocks = cdbBlocks(task.cdb);
    if (!admit(unit, task, "write", cdbLba(task.cdb), blocks)) return;
    if (blocks > MAX_ATOMIC_BLOCKS) task.fail(invalidCdbField(ATOMIC_LENGTH_OFFSET));
    else task.data.receive(blocks * unit.store.blockSize);
  },
  writeBlocks,
);

export const ATOMIC_WRITE_COMMANDS: readonly DiskCommand[] = [COMPARE_AND_WRITE, ORWRITE, WRITE_ATOMIC];
