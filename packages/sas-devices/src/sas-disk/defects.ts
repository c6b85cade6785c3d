import {
  Command,
  type CommandFormat,
  invalidParameterField,
  parseReassignList,
  REASSIGN_HEADER_BYTES,
  reassignListBytes,
  Sense,
} from "@scil/sas-wire";
import { answerReadDefectData } from "./defect-data.js";
import { admit, type DiskCommand, type DiskUnit, reportFailure } from "./disk-unit.js";

const MAX_REASSIGN_LIST_BYTES = 4096;
const MAX_INHERITED_DEFECTS = 1024 * 1024;

/** A dump counts a drive's defects without placing them, so a clone's are spread evenly. */
function grownDefects({ store, profile }: DiskUnit): number[] {
  const length = Math.min(profile.grownDefects ?? 0, MAX_INHERITED_DEFECTS);
  const inherited = Array.from({ length }, (_, index) => Math.floor(((index + 0.5) / length) * store.blocks));
  return inherited.concat(store.reallocatedLbas).sort((a, b) => a - b);
}

function readDefectData(format: CommandFormat): DiskCommand {
  return {
    format,
    needs: "medium",
    start(unit, task): void {
      const { blocks, blockSize } = unit.store;
      task.reply(answerReadDefectData(task.cdb, { blocks, blockSize, lbas: grownDefects(unit) }));
    },
  };
}

const REASSIGN_BLOCKS: DiskCommand = {
  format: Command.REASSIGN_BLOCKS,
  needs: "medium",
  start(unit, task): void {
    if (admit(unit, task, "write")) task.data.receive(REASSIGN_HEADER_BYTES);
  },
  finish(unit, task): void {
    const { cdb, data } = task;
    const lengthBytes = reassignListBytes(cdb, data.bytes);
    if (lengthBytes > data.bytes.length && lengthBytes <= MAX_REASSIGN_LIST_BYTES) {
      task.receiveRest(lengthBytes);
      return;
    }
    const lbas = parseReassignList(cdb, data.bytes);
    if (!lbas) task.fail(invalidParameterField(2));
    else if (lbas.some((lba) => !unit.store.contains(lba, 1))) task.fail(Sense.LBA_OUT_OF_RANGE);
    for (const lba of new Set(lbas)) if (!task.failed) reportFailure(unit, task, "write", unit.store.reassign(lba));
  },
};

export const DEFECT_COMMANDS: readonly DiskCommand[] = [
  ...[Command.READ_DEFECT_DATA_10, Command.READ_DEFECT_DATA_12].map(readDefectData),
  REASSIGN_BLOCKS,
];
