import {
  Command,
  invalidCdbField,
  invalidParameterField,
  parseFormatUnit,
  parseOverwriteList,
  parseSanitize,
  Sense,
  type SenseData,
} from "@scil/sas-wire";
import type { Clock } from "@scil/sci-base";
import { isAllZero } from "../media/medium.js";
import type { DeviceTask } from "../scsi/device-task.js";
import { admit, type DiskCommand, type DiskUnit } from "./disk-unit.js";

/** How long an erasure with IMMED keeps the disk busy. Without IMMED it takes no time, so that no timeout is in its way. */
const ERASE_MS = 10_000;
/** A pattern other than zeroes takes up the whole size of the disk, in memory or in its image. */
const MAX_PATTERN_DISK_BYTES = 2 * 1024 ** 3;
const OVERWRITE_HEADER_BYTES = 4;

const FORMAT = { inProgress: Sense.FORMAT_IN_PROGRESS, failed: Sense.FORMAT_COMMAND_FAILED };
const SANITIZE = { inProgress: Sense.SANITIZE_IN_PROGRESS, failed: Sense.SANITIZE_COMMAND_FAILED };
type EraseKind = typeof FORMAT;

/** The state that a FORMAT UNIT or a SANITIZE leaves behind it. */
export class Erasure {
  /** The last erasure failed, and the medium is out of use until one succeeds. */
  failure: SenseData | undefined = undefined;
  /** The last SANITIZE allowed EXIT FAILURE MODE. */
  mayExitFailure = false;
  private running: { sense: SenseData; startMs: number } | undefined = undefined;

  constructor(private readonly clock: Clock) {}

  get inProgress(): SenseData | undefined {
    if (!this.running) return undefined;
    const progress = (this.clock.nowMs - this.running.startMs) / ERASE_MS;
    if (progress >= 1) this.running = undefined;
    return this.running && { ...this.running.sense, progress };
  }

  begin(sense: SenseData): void {
    this.running = { sense, startMs: this.clock.nowMs };
  }
}

/** These commands are the way out of a failed erasure, so that alone does not stop them. */
function admitErase(unit: DiskUnit, task: DeviceTask): boolean {
  if (unit.spindle.notReady) task.fail(unit.spindle.notReady);
  return !task.failed && admit(unit, task, "write");
}

/** The data goes at once, even with IMMED, so nothing that happens in the meantime can bring it back. */
function erase(unit: DiskUnit, task: DeviceTask, kind: EraseKind, immediate: boolean, block?: Uint8Array): void {
  const { store, erasure, health } = unit;
  health.selfTests.stop("interrupted");
  const failure = block ? store.fill(0, store.blocks, block) : store.discard([{ lba: 0, blocks: store.blocks }]);
  erasure.failure = (failure ?? store.flush()) && kind.failed;
  if (immediate) erasure.begin(kind.inProgress);
  else if (erasure.failure) task.fail(erasure.failure);
}

function sanitize(unit: DiskUnit, task: DeviceTask, block?: Uint8Array): void {
  const { immediate, unrestrictedExit } = parseSanitize(task.cdb);
  const { erasure } = unit;
  if (unrestrictedExit && erasure.failure === SANITIZE.failed && !erasure.mayExitFailure) {
    task.fail(invalidCdbField(1, 5));
    return;
  }
  erasure.mayExitFailure = unrestrictedExit;
  erase(unit, task, SANITIZE, immediate, block);
}

const FORMAT_UNIT: DiskCommand = {
  format: Command.FORMAT_UNIT,
  needs: "unit",
  start(unit, task): void {
    if (unit.erasure.failure === SANITIZE.failed) task.fail(SANITIZE.failed);
    else if (admitErase(unit, task)) task.data.receive(parseFormatUnit(task.cdb, task.data.bytes).headerBytes);
  },
  finish(unit, task): void {
    const { refusedByte, immediate } = parseFormatUnit(task.cdb, task.data.bytes);
    if (refusedByte === undefined) erase(unit, task, FORMAT, immediate);
    else task.fail(invalidParameterField(refusedByte));
  },
};

const OVERWRITE: DiskCommand = {
  format: Command.SANITIZE_OVERWRITE,
  needs: "unit",
  start(unit, task): void {
    const { listBytes } = parseSanitize(task.cdb);
    const patternBytes = listBytes - OVERWRITE_HEADER_BYTES;
    if (patternBytes <= 0 || patternBytes > unit.store.blockSize) task.fail(invalidCdbField(7));
    else if (admitErase(unit, task)) task.data.receive(listBytes);
  },
  finish(unit, task): void {
    const request = parseOverwriteList(task.data.bytes);
    if (!request) {
      task.fail(invalidParameterField(0));
      return;
    }
    // Only the last pass can be seen afterwards.
    const { pattern, invert, passes } = request;
    const { blocks, blockSize } = unit.store;
    const flip = invert && passes % 2 === 0 ? 0xff : 0;
    const block = Uint8Array.from({ length: blockSize }, (_, at) => (pattern[at % pattern.length] ?? 0) ^ flip);
    if (isAllZero(block)) sanitize(unit, task);
    else if (blocks * blockSize <= MAX_PATTERN_DISK_BYTES) sanitize(unit, task, block);
    else task.fail(invalidParameterField(OVERWRITE_HEADER_BYTES));
  },
};

export const ERASE_COMMANDS: readonly DiskCommand[] = [
  FORMAT_UNIT,
  OVERWRITE,
  {
    format: Command.SANITIZE_BLOCK_ERASE,
    needs: "unit",
    start(unit, task): void {
      if (admitErase(unit, task)) sanitize(unit, task);
    },
  },
  {
    format: Command.SANITIZE_EXIT_FAILURE_MODE,
    needs: "unit",
    start({ erasure }, task): void {
      if (erasure.failure !== SANITIZE.failed) return;
      if (erasure.mayExitFailure) erasure.failure = undefined;
      else task.fail(invalidCdbField(1, 4));
    },
  },
];
