import type { LogEntry } from "@scil/lab";
import type { ReportEvent } from "./report-data.js";

const RECOVERY_MACHINES = ["abort path", "task request", "task request STARTED", "SMP target reset"];
/** These two also follow a healthy device as it comes and goes, by the states beside them. */
const ORDINARY_STATES = new Map([
  ["host nexus", ["INITIAL", "PROBING", "RUNNING", "GONE"]],
  ["remote device READY", ["OPERATIONAL"]],
]);

/** What an entry that is not a command's step means to the reader of a report. */
export function eventKind({ kind, text, change }: LogEntry): ReportEvent["kind"] {
  if (kind === "command") return text.endsWith(": good") ? "outcome" : "error";
  if (!change) return kind;
  const { machine, from, to } = change;
  if (machine === "remote node context") return "rnc";
  const ordinary = ORDINARY_STATES.get(machine);
  const recovers = ordinary
    ? !ordinary.includes(to) || !ordinary.includes(from ?? to)
    : RECOVERY_MACHINES.includes(machine);
  return recovers ? "recovery" : "state";
}
