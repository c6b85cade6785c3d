import {
  AtaCommand,
  AtaSanitize,
  AtaSanitizeError,
  type AtaSanitizeRequest,
  getLe32,
  invalidCdbField,
  invalidParameterField,
  parseOverwriteList,
  parseSanitize,
  parseSanitizeStatus,
  Sense,
  type SenseData,
  SenseKey,
  sanitizeErrorReason,
  writeSanitizeFis,
} from "@scil/sas-wire";
import { hasFailed, isBareAbort, senseForFailure } from "../../ata-errors.js";
import type { Drive } from "../../drive.js";
import { knownDrive, type Steps, type Task } from "../../task.js";

const PATTERN_BYTES = 4;
const LIST_HEADER_BYTES = 4;
const MAX_PASSES = 16;
const PROGRESS_STEPS = 0x10000;
/** A translation has no clock. Without IMMED it asks this often, then answers SANITIZE IN PROGRESS. */
const MAX_POLLS = 100_000;

/** SANITIZE with OVERWRITE. ATA's pattern has 32 bits, so a longer one must repeat within them. */
export function* sanitizeOverwrite(task: Task): Steps {
  const { blockSize } = yield* knownDrive(task);
  const { listBytes } = parseSanitize(task.cdb);
  if (listBytes <= LIST_HEADER_BYTES || listBytes > LIST_HEADER_BYTES + blockSize) return invalidCdbField(7);
  if (task.data.length < listBytes) return Sense.PARAMETER_LIST_LENGTH_ERROR;
  const list = parseOverwriteList(task.data.subarray(0, listBytes));
  if (!list) return Sense.INVALID_FIELD_IN_PARAMETER_LIST;
  if (list.passes > MAX_PASSES) return invalidParameterField(0, 4);
  const block = new Uint8Array(blockSize).map((_, at) => list.pattern[at % list.pattern.length] ?? 0);
  if (block.some((byte, at) => byte !== block[at % PATTERN_BYTES])) return invalidParameterField(2);
  task.transferredBytes = listBytes;
  return yield* sanitize(task, { ...list, action: AtaSanitize.OVERWRITE, pattern: getLe32(block, 0) });
}

/** Begins an operation, and without IMMED waits for it. */
export function* sanitize(task: Task, operation: AtaSanitizeRequest): Steps {
  const drive = yield* knownDrive(task);
  const { immediate, unrestrictedExit } = parseSanitize(task.cdb);
  const registers = yield* sendSanitize(task, { ...operation, clearFailure: unrestrictedExit });
  if (registers && hasFailed(registers)) return yield* explainRefusal(task, drive, registers);
  drive.mayBeSanitizing = true;
  if (immediate) return undefined;

  let state = yield* sanitizeState(task, drive);
  for (let polls = 1; state?.key === SenseKey.NOT_READY && polls < MAX_POLLS; polls++) {
    state = yield* sanitizeState(task, drive);
  }
  return state;
}

/** SANITIZE with EXIT FAILURE MODE. */
export function* exitFailureMode(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const registers = yield* sendSanitize(task, { action: AtaSanitize.STATUS, clearFailure: true });
  return registers && hasFailed(registers) ? yield* explainRefusal(task, drive, registers) : undefined;
}

/** Asks the drive whether an operation keeps it from its medium. */
export function* sanitizeState(task: Task, drive: Drive): Steps<SenseData | undefined> {
  const registers = yield* sendSanitize(task, { action: AtaSanitize.STATUS });
  if (registers && hasFailed(registers)) {
    const isUnsuccessful = isBareAbort(registers) && sanitizeErrorReason(registers) === AtaSanitizeError.UNSUCCESSFUL;
    return isUnsuccessful ? Sense.SANITIZE_COMMAND_FAILED : senseForFailure(task, registers);
  }
  const progress = registers && sanitizeProgress(registers);
  if (!progress) drive.mayBeSanitizing = false;
  return progress;
}

/** How far the running operation has come; undefined if there is none. */
export function sanitizeProgress(registers: Uint8Array): SenseData | undefined {
  const { inProgress, progress } = parseSanitizeStatus(registers);
  return inProgress ? { ...Sense.SANITIZE_IN_PROGRESS, progress: progress / PROGRESS_STEPS } : undefined;
}

function* explainRefusal(task: Task, drive: Drive, registers: Uint8Array): Steps<SenseData> {
  if (!isBareAbort(registers)) return senseForFailure(task, registers);
  if (drive.isLocked) return Sense.SECURITY_CONFLICT_IN_TRANSLATED_DEVICE;
  const reason = sanitizeErrorReason(registers);
  if (reason === AtaSanitizeError.FROZEN) return Sense.COMMAND_SEQUENCE_ERROR;
  if (reason === AtaSanitizeError.UNSUPPORTED) return invalidCdbField(1, 4);
  return (yield* sanitizeState(task, drive)) ?? Sense.ABORTED_COMMAND;
}

export function* sendSanitize({ request }: Task, command: AtaSanitizeRequest): Steps<Uint8Array | undefined> {
  request.set(AtaCommand.SANITIZE_DEVICE);
  writeSanitizeFis(request.fis, command);
  return yield "may-fail";
}
