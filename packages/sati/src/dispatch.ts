/** The way to a command's translation when something must first be learnt or checked. */
import {
  ATA_PAGE_BYTES,
  AtaCommand,
  Command,
  cdbOpcode,
  hasPacketSignature,
  invalidCdbField,
  Sense,
} from "@scil/sas-wire";
import { hasFailed, senseForFailure } from "./ata-errors.js";
import { commandTable, offeredFormats } from "./command-table.js";
import { sendToPacketDevice } from "./packet-device.js";
import { knownDrive, type SatCommand, type Steps, type Task } from "./task.js";

/** These mean the same for a disk and a packet device. ATA PASS-THROUGH(12) does not: its code is MMC's BLANK. */
const FOR_ANY_DEVICE = new Set(
  [Command.ATA_PASS_THROUGH_16, Command.ATA_PASS_THROUGH_32, Command.REPORT_LUNS].map(({ opcode }) => opcode),
);

/** Whether the caller's buffer goes the way that the command's data does. */
export function directionFits({ direction, data }: Task, { format }: SatCommand): boolean {
  return direction === format.direction || format.direction === "none" || data.length === 0;
}

/** Translates any CDB. `entry` is its row of the command table, if it has one. */
export function* dispatch(task: Task, entry: SatCommand | undefined): Steps {
  const { unit, cdb } = task;
  if (!FOR_ANY_DEVICE.has(cdbOpcode(cdb))) {
    const failure = unit.kind === "unknown" ? yield* probe(task) : undefined;
    if (failure) return failure;
    if (unit.kind === "packet") return yield* sendToPacketDevice(task);
  }
  if (!entry) return commandTable.refusal(cdb);
  if (entry.offered) {
    const drive = yield* knownDrive(task);
    if (!entry.offered(drive)) {
      const hasOtherActions = offeredFormats(drive).some(({ opcode }) => opcode === entry.format.opcode);
      return hasOtherActions ? invalidCdbField(1, 4) : Sense.INVALID_COMMAND_OPERATION_CODE;
    }
  }
  if (!directionFits(task, entry)) return Sense.INVALID_FIELD_IN_COMMAND_INFORMATION_UNIT;
  if (unit.isStopped && !entry.worksWhileStopped) return Sense.INITIALIZING_COMMAND_REQUIRED;
  return "answer" in entry ? entry.answer(cdb) : yield* entry.translate(task);
}

/** Finds out what kind of device this is. A packet device aborts IDENTIFY DEVICE, and leaves its signature. */
function* probe(task: Task): Steps {
  const data = new Uint8Array(ATA_PAGE_BYTES);
  task.request.set(AtaCommand.IDENTIFY_DEVICE, "pio", "in", data);
  const registers = yield "may-fail";
  if (registers && hasFailed(registers)) {
    if (!hasPacketSignature(registers)) return senseForFailure(task, registers);
    task.unit.learnPacketKind();
    return undefined;
  }
  if (task.movedBytes < data.length) return Sense.DATA_PHASE_ERROR;
  task.unit.learn(data);
  return undefined;
}
