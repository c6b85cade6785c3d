import {
  AtaCommand,
  AtaControl,
  AtaStatus,
  type DataDirection,
  FisBytes,
  fisCommand,
  invalidCdbField,
  PassThroughProtocol,
  parsePassThrough,
  Sense,
  setFisCount,
  setFisLba,
  writeControlFis,
  writeStatusFis,
} from "@scil/sas-wire";
import { hasFailed, senseForFailure } from "../ata-errors.js";
import { type AtaProtocol, NO_BYTES } from "../ata-request.js";
import { knownDrive, type Steps, type Task } from "../task.js";

/** Each protocol, with the direction that it implies. Where it implies none, T_DIR decides. */
const PROTOCOLS = new Map<number, [AtaProtocol, DataDirection?]>([
  // A translator has no hold on the link, so a soft reset stands for a hard one too.
  [PassThroughProtocol.HARD_RESET, ["soft-reset", "none"]],
  [PassThroughProtocol.SOFT_RESET, ["soft-reset", "none"]],
  [PassThroughProtocol.NON_DATA, ["non-data", "none"]],
  [PassThroughProtocol.DIAGNOSTIC, ["non-data", "none"]],
  [PassThroughProtocol.PIO_IN, ["pio", "in"]],
  [PassThroughProtocol.PIO_OUT, ["pio", "out"]],
  [PassThroughProtocol.DMA, ["dma"]],
  [PassThroughProtocol.UDMA_IN, ["dma", "in"]],
  [PassThroughProtocol.UDMA_OUT, ["dma", "out"]],
  [PassThroughProtocol.NCQ, ["ncq"]],
]);

/** ATA PASS-THROUGH(12), (16) and (32). */
export function* passThrough(task: Task): Steps {
  const { unit, request } = task;
  const { protocol: code, extend, wantsRegisters, fis, ...asked } = parsePassThrough(task.cdb);
  if (code === PassThroughProtocol.RETURN_RESPONSE) {
    return {
      ...Sense.ATA_PASS_THROUGH_INFORMATION_AVAILABLE,
      ata: { registers: unit.lastRegisters ?? unit.signature, extend },
    };
  }
  const [protocol, direction = asked.direction] = PROTOCOLS.get(code) ?? [];
  if (!protocol) return invalidCdbField(1, 4);
  // The buffer's own direction is the one that must hold: a device may never write into data that is only lent.
  if (direction !== "none" && (direction !== task.direction || task.data.length === 0)) return invalidCdbField(2, 3);
  if (protocol === "ncq" && (unit.kind === "packet" || (yield* knownDrive(task)).queueDepth === 0))
    return invalidCdbField(1, 4);
  // Tools often count 4 KiB sectors as pages, so the length in the CDB is let pass, and the device gets the whole buffer.
  const data = direction === "none" ? NO_BYTES : task.data;
  request.setPassThrough(fis, protocol, direction, data, extend);
  if (protocol === "soft-reset") writeControlFis(request.fis, AtaControl.SRST);
  const ending = yield "may-fail";
  if (protocol === "soft-reset" && ending && !hasFailed(ending)) unit.learnSignature(ending);
  const registers = ending ? Uint8Array.from(ending) : cleanEnd();
  if (unit.options.losesRegisters) {
    setFisCount(registers, 0);
    setFisLba(registers, 0);
  }
  unit.lastRegisters = registers;
  if (direction !== "in" && fisCommand(request.fis) !== AtaCommand.CHECK_POWER_MODE) unit.drive = undefined;
  const ata = { registers, extend };
  if (hasFailed(registers)) return { ...senseForFailure(task, registers), ata };
  task.transferredBytes = task.movedBytes;
  return wantsRegisters ? { ...Sense.ATA_PASS_THROUGH_INFORMATION_AVAILABLE, ata } : undefined;
}

/** A controller keeps no registers after a good DMA command. */
function cleanEnd(): Uint8Array {
  const registers = new Uint8Array(FisBytes.REGISTER);
  writeStatusFis(registers, AtaStatus.DRDY | AtaStatus.DSC, 0);
  return registers;
}
