import { parseSense, ScsiStatus, SenseKey } from "@scil/sas-wire";
import type { IoResult } from "@scil/scif-sas";
import type { Command } from "../command.js";

/** For unit attentions, damaged frames, and commands that a reset cut short. */
export const MAX_RETRIES = 8;
/** A command that has timed out once after each rung of the ladder is given up. */
export const MAX_TIMEOUTS = 4;
/** With the pause below, a device may stay busy for about 20 s. */
const MAX_BUSY_RETRIES = 200;
const MAX_BUSY_PAUSE_MS = 100;

const LOGICAL_UNIT_NOT_READY = 0x04;
const BECOMING_READY = 0x01;
const NOTIFY_REQUIRED = 0x11;
/** The additional sense codes of a damaged or cut-short transfer. */
const TRANSFER_ERRORS: readonly unknown[] = [0x47, 0x4b];

export type Verdict = "deliver" | "retry" | "pause";

/** Decides what to do with an answer other than GOOD, and counts the retry. */
export function judgeAnswer(command: Command, result: IoResult): Verdict {
  if (command.task?.passThrough) return "deliver";
  const verdict = classify(result);
  if (verdict === "pause") return ++command.busyRetries <= MAX_BUSY_RETRIES ? "pause" : "deliver";
  return verdict === "retry" && ++command.retries <= MAX_RETRIES ? "retry" : "deliver";
}

export function busyPauseMs(command: Command): number {
  return Math.min(2 ** command.busyRetries, MAX_BUSY_PAUSE_MS);
}

function classify({ scsiStatus, sense }: IoResult): Verdict {
  if (scsiStatus === ScsiStatus.BUSY || scsiStatus === ScsiStatus.TASK_SET_FULL) return "pause";
  const { key, asc, ascq } = parseSense(sense) ?? {};
  if (key === SenseKey.UNIT_ATTENTION || (key === SenseKey.ABORTED_COMMAND && TRANSFER_ERRORS.includes(asc)))
    return "retry";
  const spinningUp = asc === LOGICAL_UNIT_NOT_READY && (ascq === BECOMING_READY || ascq === NOTIFY_REQUIRED);
  return key === SenseKey.NOT_READY && spinningUp ? "pause" : "deliver";
}
