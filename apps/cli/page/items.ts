import type { ReportItem } from "../src/report/report-data.js";

/** The colours of page.css. Where things overlap, a later one is on top. */
export const TONES = [
  "ready",
  "changing",
  "routine",
  "good",
  "attention",
  "suspended",
  "recovery",
  "fault",
  "failed",
] as const;
export type Tone = (typeof TONES)[number];

export function toneOf(item: ReportItem): Tone {
  if (item.kind === "command") return item.result === "unfinished" ? "suspended" : item.result;
  if (item.kind === "problem" || item.kind === "error") return "failed";
  return item.kind === "fault" || item.kind === "recovery" ? item.kind : "routine";
}

/** The story of a run: what went wrong and what was done about it, without the state changes underneath. */
export function isTrouble(item: ReportItem): boolean {
  if (item.kind === "command") return item.result === "failed" || item.result === "unfinished";
  return item.machine === undefined && toneOf(item) !== "routine";
}

export function endOf(item: ReportItem): number {
  return item.kind === "command" ? item.endMs : item.atMs;
}

export function summaryOf(item: ReportItem): string {
  if (item.kind !== "command") return item.text;
  return `${item.text} → ${item.result === "unfinished" ? "still in flight" : item.steps.at(-1)?.text}`;
}

export function kindOf(item: ReportItem): string {
  if (item.kind === "command") return item.result === "good" ? "command" : item.result;
  return item.kind === "rnc" ? "RNC" : item.kind;
}
