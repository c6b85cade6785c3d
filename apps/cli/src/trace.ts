import type { LogEntry } from "@scil/lab";

export function traceLine({ atMs, subject, text }: Pick<LogEntry, "atMs" | "subject" | "text">): string {
  return `${atMs.toFixed(2).padStart(11)} ms  ${subject}: ${text}`;
}
