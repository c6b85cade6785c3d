import type { LogEntry } from "@scil/lab";

const REQUEST = /^scu\d\.(io|task)\d+$/;
const BUSY_OR_IDLE = ["IDLE", "CMD", "NCQ"];

/** Whether this is one of the state changes that every request makes, which would bury the rest. */
export function isNoise({ change }: LogEntry): boolean {
  if (!change) return false;
  return REQUEST.test(change.subject) || (BUSY_OR_IDLE.includes(change.to) && BUSY_OR_IDLE.includes(change.from ?? ""));
}
