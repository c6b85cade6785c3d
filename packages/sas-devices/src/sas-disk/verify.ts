import {
  ByteCheck,
  Command,
  type CommandFormat,
  cdbBlocks,
  cdbByteCheck,
  cdbLba,
  invalidCdbField,
  Sense,
} from "@scil/sas-wire";
import type { DeviceTask } from "../scsi/device-task.js";
import { type DiskCommand, type DiskUnit, reportFailure } from "./disk-unit.js";
import { admitTransfer } from "./media-access.js";

/** Reads the command's blocks, and compares them with the host's data, repeated if need be, if there is any. */
function check(unit: DiskUnit, task: DeviceTask): void {
  const { store, counters } = unit;
  const found = new Uint8Array(cdbBlocks(task.cdb) * store.blockSize);
  if (found.length === 0) return;
  counters.bytesVerified += found.length;
  reportFailure(unit, task, "verify", store.read(cdbLba(task.cdb), 0, found));
  const expected = task.data.bytes;
  if (task.failed || expected.length === 0) return;
  for (let at = 0; at < found.length; at++) {
    if (found[at] === expected[at % expected.length]) continue;
    task.fail({ ...Sense.MISCOMPARE_DURING_VERIFY, information: at % expected.length });
    return;
  }
}

function verify(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "medium",
    start(unit, task): void {
      const byteCheck = cdbByteCheck(task.cdb);
      const blocks = cdbBlocks(task.cdb);
      if (byteCheck === ByteCheck.RESERVED) task.fail(invalidCdbField(1, 2));
      else if (admitTransfer(unit, task, "verify", cdbLba(task.cdb), blocks) && byteCheck !== ByteCheck.NONE)
        task.data.receive((byteCheck === ByteCheck.ONE_BLOCK ? Math.min(blocks, 1) : blocks) * unit.store.blockSize);
    },
    finish: check,
  };
}

function writeAndVerify(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "medium",
    start(unit, task): void {
      const [lba, blocks] = [cdbLba(task.cdb), cdbBlocks(task.cdb)];
      if (!admitTransfer(unit, task, "write", lba, blocks)) return;
      if (cdbByteCheck(task.cdb) === ByteCheck.NONE) task.data.transferBlocks("out", unit.store, lba, blocks, false);
      else task.data.receive(blocks * unit.store.blockSize);
    },
    finish(unit, task): void {
      const { store } = unit;
      const { bytes, failure } = task.data;
      const written = bytes.length > 0 ? store.write(cdbLba(task.cdb), 0, bytes) : failure;
      reportFailure(unit, task, "write", written ?? store.flush());
      if (!task.failed) check(unit, task);
    },
  };
}

export const VERIFY_COMMANDS: readonly DiskCommand[] = [
  ...[Command.VERIFY_10, Command.VERIFY_12, Command.VERIFY_16].map(verify),
  ...[Command.WRITE_AND_VERIFY_10, Command.WRITE_AND_VERIFY_12, Command.WRITE_AND_VERIFY_16].map(writeAndVerify),
];
