import type { ReportCommand, ReportItem, ReportStep } from "../src/report/report-data.js";
import { byId, element } from "./dom.js";
import { formatCount, formatDuration, formatTime } from "./format.js";
import { isTrouble, kindOf, summaryOf, toneOf } from "./items.js";
import type { Lane } from "./lanes.js";

const STEP_NAMES = { cdb: "CDB", fis: "FIS to device", registers: "FIS from device", end: "Status" };
const MAX_MEANWHILE = 20;
const NEIGHBOURS = 4;

/** Shows a command step by step, or an event among its neighbours. */
export function showDetail(item: ReportItem, lane: Lane): void {
  const length = item.kind === "command" ? `, for ${formatDuration(item.endMs - item.atMs)}` : "";
  byId("detail", HTMLElement).replaceChildren(
    element("h2", "", item.text),
    element("small", "", `${item.subject} · ${kindOf(item)} · at ${formatTime(item.atMs)}${length}`),
    ...(item.kind === "command" ? commandParts(item, lane) : eventParts(item, lane)),
  );
}

function commandParts(command: ReportCommand, lane: Lane): HTMLElement[] {
  const { steps, omittedSteps, order, endOrder } = command;
  const list = element("ol", "", ...steps.map((step) => stepOf(step, command)));
  const note = (text: string): HTMLElement => element("li", "step suspended", text);
  if (omittedSteps > 0)
    list.children[steps.length / 2]?.before(note(`${formatCount(omittedSteps)} steps are left out`));
  if (command.result === "unfinished") list.append(note("Still in flight when the run ended"));
  const meanwhile = lane.items.filter((other) => other.order > order && other.order < endOrder && isTrouble(other));
  const title = meanwhile.length > MAX_MEANWHILE ? `Meanwhile (the first ${MAX_MEANWHILE})` : "Meanwhile";
  return [list, ...others(title, meanwhile.slice(0, MAX_MEANWHILE), command)];
}

function eventParts(event: ReportItem, { items }: Lane): HTMLElement[] {
  const index = items.indexOf(event);
  return [
    ...others("Before", items.slice(Math.max(0, index - NEIGHBOURS), index), event),
    ...others("After", items.slice(index + 1, index + 1 + NEIGHBOURS), event),
  ];
}

function stepOf({ step, atMs, text, bytes }: ReportStep, command: ReportCommand): HTMLElement {
  const name = step === "end" && bytes ? "Sense" : STEP_NAMES[step];
  // Most bytes are zero, and the others should stand out.
  const hex = (bytes.match(/\w\w/g) ?? []).flatMap((byte) => [byte === "00" ? byte : element("span", "", byte), " "]);
  return element(
    "li",
    `step ${step === "end" ? toneOf(command) : "good"}`,
    offset(atMs - command.atMs),
    element("b", "step-name", name),
    text,
    element("code", "", ...hex),
  );
}

function others(title: string, items: readonly ReportItem[], origin: ReportItem): HTMLElement[] {
  const lines = items.map((item) =>
    element("p", `meanwhile ${toneOf(item)}`, offset(item.atMs - origin.atMs), summaryOf(item)),
  );
  return lines.length > 0 ? [element("h3", "", title), ...lines] : [];
}

function offset(durationMs: number): HTMLElement {
  return element("span", "time", `${durationMs < 0 ? "−" : "+"}${formatDuration(Math.abs(durationMs))}`);
}
