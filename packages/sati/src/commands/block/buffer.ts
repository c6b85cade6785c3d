import {
  ATA_PAGE_BYTES,
  AtaCommand,
  AtaMicrocodeMode,
  BufferField,
  BufferMode,
  type BufferRequest,
  buildBufferDescriptor,
  invalidCdbField,
  parseBufferRequest,
  Sense,
  type SenseData,
  writeMicrocodeFis,
} from "@scil/sas-wire";
import type { Drive } from "../../drive.js";
import { knownDrive, type Steps, type Task } from "../../task.js";

/** The subcommand of DOWNLOAD MICROCODE for each mode of WRITE BUFFER. */
const MICROCODE_SUBCOMMANDS = new Map<number, number>([
  [BufferMode.MICROCODE, AtaMicrocodeMode.WHOLE],
  [BufferMode.MICROCODE_WITH_OFFSETS, AtaMicrocodeMode.SEGMENTS],
  [BufferMode.MICROCODE_DEFERRED, AtaMicrocodeMode.SEGMENTS_DEFERRED],
  [BufferMode.ACTIVATE_MICROCODE, AtaMicrocodeMode.ACTIVATE],
]);

/** READ BUFFER. An ATA drive has one buffer, of 512 bytes. */
export function* readBuffer(task: Task): Steps {
  const request = parseBufferRequest(task.cdb);
  if (request.mode === BufferMode.DESCRIPTOR) return buildBufferDescriptor(request.id === 0 ? ATA_PAGE_BYTES : 0);
  if (request.mode !== BufferMode.DATA) return invalidCdbField(BufferField.MODE, 4);
  const refusal = checkDataBuffer(request);
  if (refusal) return refusal;
  const data = new Uint8Array(ATA_PAGE_BYTES);
  task.request.set(AtaCommand.READ_BUFFER, "pio", "in", data);
  yield "must-succeed";
  return data;
}

/** WRITE BUFFER, to that buffer or of microcode. */
export function* writeBuffer(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const request = parseBufferRequest(task.cdb);
  if (request.mode !== BufferMode.DATA || !drive.has("writeBuffer")) return yield* download(task, drive, request);
  const refusal = checkDataBuffer(request);
  if (refusal || request.lengthBytes === 0) return refusal;
  if (request.lengthBytes !== ATA_PAGE_BYTES) return invalidCdbField(BufferField.LENGTH);
  if (task.data.length < ATA_PAGE_BYTES) return Sense.PARAMETER_LIST_LENGTH_ERROR;
  task.request.set(AtaCommand.WRITE_BUFFER, "pio", "out", task.data.subarray(0, ATA_PAGE_BYTES));
  yield "must-succeed";
  task.transferredBytes = ATA_PAGE_BYTES;
  return undefined;
}

function checkDataBuffer({ id, offsetBytes }: BufferRequest): SenseData | undefined {
  if (id !== 0) return invalidCdbField(BufferField.ID);
  return offsetBytes === 0 ? undefined : invalidCdbField(BufferField.OFFSET);
}

function* download(task: Task, drive: Drive, { mode, id, ...span }: BufferRequest): Steps {
  const subcommand = MICROCODE_SUBCOMMANDS.get(mode);
  const isWhole = mode === BufferMode.MICROCODE;
  const isOffered = drive.has("downloadMicrocode") && (isWhole || drive.has("segmentedMicrocode"));
  if (subcommand === undefined || !isOffered) return invalidCdbField(BufferField.MODE, 4);
  const activates = mode === BufferMode.ACTIVATE_MICROCODE;
  const { offsetBytes, lengthBytes } = activates ? { offsetBytes: 0, lengthBytes: 0 } : span;
  if (id !== 0 && !activates) return invalidCdbField(BufferField.ID);
  if (offsetBytes % ATA_PAGE_BYTES !== 0 || (isWhole && offsetBytes > 0)) return invalidCdbField(BufferField.OFFSET);
  if (lengthBytes % ATA_PAGE_BYTES !== 0) return invalidCdbField(BufferField.LENGTH);
  if (task.data.length < lengthBytes) return Sense.PARAMETER_LIST_LENGTH_ERROR;
  if (lengthBytes === 0 && !activates) return undefined;

  const { request } = task;
  if (activates) request.set(AtaCommand.DOWNLOAD_MICROCODE);
  else request.set(AtaCommand.DOWNLOAD_MICROCODE, "pio", "out", task.data.subarray(0, lengthBytes));
  writeMicrocodeFis(request.fis, {
    mode: subcommand,
    firstPage: offsetBytes / ATA_PAGE_BYTES,
    pages: lengthBytes / ATA_PAGE_BYTES,
  });
  yield "must-succeed";
  task.transferredBytes = lengthBytes;
  // New microcode has its own revision, and perhaps other features.
  task.unit.drive = undefined;
  return undefined;
}
