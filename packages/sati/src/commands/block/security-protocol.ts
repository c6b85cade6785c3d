import {
  ATA_PAGE_BYTES,
  AtaCommand,
  invalidCdbField,
  parseSecurityProtocol,
  SecurityField,
  Sense,
  writeTrustedFis,
} from "@scil/sas-wire";
import { hasFailed, senseForRefusal } from "../../ata-errors.js";
import { knownDrive, type Steps, type Task } from "../../task.js";

const MAX_PAGES = 0xffff;
/** SAT's own protocol for ATA passwords, which is not for the drive to see. */
const ATA_PASSWORD_PROTOCOL = 0xef;
const TRUSTED = {
  in: { pio: AtaCommand.TRUSTED_RECEIVE, dma: AtaCommand.TRUSTED_RECEIVE_DMA },
  out: { pio: AtaCommand.TRUSTED_SEND, dma: AtaCommand.TRUSTED_SEND_DMA },
} as const;

/** SECURITY PROTOCOL IN or OUT. ATA moves whole pages, so what is sent is padded and what comes back is cut. */
export function* securityProtocol(task: Task, direction: "in" | "out"): Steps {
  const drive = yield* knownDrive(task);
  const { protocol, specific, lengthBytes } = parseSecurityProtocol(task.cdb);
  if (protocol === ATA_PASSWORD_PROTOCOL) return invalidCdbField(SecurityField.PROTOCOL);
  const mostBytes = Math.min(MAX_PAGES * ATA_PAGE_BYTES, drive.maxTransferBlocks * drive.blockSize);
  if (lengthBytes > mostBytes) return invalidCdbField(SecurityField.LENGTH);
  if (direction === "out" && task.data.length < lengthBytes) return Sense.PARAMETER_LIST_LENGTH_ERROR;

  const wanted = task.data.subarray(0, lengthBytes);
  const pages = Math.ceil(wanted.length / ATA_PAGE_BYTES);
  const data = new Uint8Array(pages * ATA_PAGE_BYTES);
  if (direction === "out") data.set(wanted);
  const transfer = drive.read.protocol === "pio" ? "pio" : "dma";
  const code = pages === 0 ? AtaCommand.TRUSTED_NON_DATA : TRUSTED[direction][transfer];
  if (pages === 0) task.request.set(code);
  else task.request.set(code, transfer, direction, data);
  writeTrustedFis(task.request.fis, code, { protocol, specific, pages, receive: direction === "in" });

  const registers = yield "may-fail";
  if (registers && hasFailed(registers)) return senseForRefusal(task, registers);
  if (task.movedBytes < data.length) return Sense.DATA_PHASE_ERROR;
  if (direction === "in") wanted.set(data.subarray(0, wanted.length));
  task.transferredBytes = wanted.length;
  return undefined;
}
