import { sum } from "d3-array";
import type { ReportData } from "../src/report/report-data.js";
import { byId, element } from "./dom.js";
import { formatCount, formatDuration, formatTime } from "./format.js";

/** Says how the run ended, how much happened, and what the page does not hold. */
export function showSummary(data: ReportData): void {
  const { title, verdict, clock, endMs, devices, tallies, omissions, maxEvents, noise } = data;
  document.title = `${title}: ${verdict.text}`;
  byId("title", HTMLElement).textContent = title;
  Object.assign(byId("verdict", HTMLElement), { textContent: verdict.text, className: verdict.tone });
  showNote("verdict-detail", verdict.detail);

  const total = (figure: string, what: string, tone = ""): HTMLElement =>
    element("span", tone, element("b", "", figure), ` ${what}`);
  const failures = sum(tallies, ({ failed }) => failed);
  byId("totals", HTMLElement).append(
    total(formatDuration(endMs), `of ${clock === "wall" ? "real" : "virtual"} time`),
    total(formatCount(devices.length), devices.length === 1 ? "device" : "devices"),
    total(formatCount(sum(tallies, ({ commands }) => commands)), "commands"),
    total(formatCount(failures), "failed", failures > 0 ? "failed" : ""),
  );

  const gaps = omissions.map(
    ({ count, what, untilMs }) => `${formatCount(count)} ${what} up to ${formatTime(untilMs)}`,
  );
  const bound = `A report holds ${formatCount(maxEvents)} events, and --trace-file keeps them all.`;
  showNote("omitted", gaps.length > 0 ? `Left out, in the shaded time: ${gaps.join("; ")}. ${bound}` : undefined);
  byId("footer", HTMLElement).textContent =
    `Not shown: ${formatCount(noise)} state changes of the kind that every request makes. --trace-all prints them.`;
}

function showNote(id: string, text: string | undefined): void {
  Object.assign(byId(id, HTMLElement), { textContent: text ?? "", hidden: text === undefined });
}
