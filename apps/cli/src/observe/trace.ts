import type { LogEntry } from "@scil/lab";

/** Whatever could move a terminal's cursor, end a line or reorder its text. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

/** The ways to write an entry as one line. */
export const TRACE_FORMATS = {
  text({ atMs, subject, text, command }: LogEntry): string {
    const step = command ? `${command.request} ${command.step}: ` : "";
    const bytes = command?.bytes ? ` [${command.bytes}]` : "";
    return printable(`${atMs.toFixed(3).padStart(12)} ms  ${subject}: ${step}${text}${bytes}`);
  },
  jsonl(entry: LogEntry): string {
    return printable(JSON.stringify(entry));
  },
};

/** Its escapes are also JSON's. */
function printable(text: string): string {
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(UNPRINTABLE, (character) => character.split("").map(escapeUnit).join(""));
}
