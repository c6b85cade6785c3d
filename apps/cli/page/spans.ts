import type { ReportEvent, ReportItem } from "../src/report/report-data.js";
import { endOf, type Tone, toneOf } from "./items.js";
import type { Lane } from "./lanes.js";

/** One shape on the timeline. */
export interface Span {
  readonly startMs: number;
  endMs: number;
  readonly label: string;
  readonly tone: Tone;
  readonly item: ReportItem;
}

/** A SATA disk's whole queue. Deeper queues share the rows. */
const MAX_ROWS = 32;

const BAND_MACHINES = { device: /^remote node context$/, phy: /^core phy/, controller: /^controller$/ };
const UNUSED_STATES = ["INITIAL", "STOPPED"];

/** The events that have no length. */
export function marksOf({ items }: Lane): Span[] {
  const isMark = (item: ReportItem): boolean =>
    item.kind !== "command" && item.kind !== "outcome" && item.machine === undefined;
  return items.filter(isMark).map(spanOf);
}

/** Commands that were in flight together get different rows. */
export function commandRowsOf({ items }: Lane): Span[][] {
  const rows: { spans: Span[]; endOrder: number }[] = [];
  for (const item of items) {
    if (item.kind !== "command") continue;
    let row = rows.find(({ endOrder }) => endOrder < item.order);
    if (!row && rows.length === MAX_ROWS)
      row = rows.reduce((one, other) => (other.endOrder < one.endOrder ? other : one));
    if (!row) {
      row = { spans: [], endOrder: 0 };
      rows.push(row);
    }
    row.spans.push(spanOf(item));
    row.endOrder = Math.max(row.endOrder, item.endOrder);
  }
  return rows.map(({ spans }) => spans);
}

/** The states of a device's RNC, or of the phy or controller itself. */
export function stateBandOf(lane: Lane, endMs: number): Span[] {
  return band(lane, endMs, ({ machine = "", to = "", subject }) => {
    if (!BAND_MACHINES[lane.role].test(machine) || (lane.role === "controller" && subject !== lane.name))
      return undefined;
    if (UNUSED_STATES.includes(to)) return "none";
    if (to === "READY") return "ready";
    if (to === "FAILED") return "failed";
    return to.endsWith("SUSPENDED") ? "suspended" : "changing";
  });
}

/** The rung of the host's ladder that a device is on, or else the framework's handling of an NCQ error. */
export function recoveryBandOf(lane: Lane, endMs: number): Span[] {
  let hostRecovers = false;
  return band(lane, endMs, ({ kind, machine, to }) => {
    if (machine === "host nexus") {
      hostRecovers = kind === "recovery" && to !== "RUNNING" && to !== "GONE";
      if (!hostRecovers) return "none";
      return to === "OFFLINE" ? "failed" : "recovery";
    }
    if (machine !== "remote device READY" || hostRecovers) return undefined;
    return to === "NCQ_ERROR" ? "recovery" : "none";
  });
}

/** Each state lasts until the next. `classify` gives undefined for an event that is not this band's. */
function band(
  { items, role }: Lane,
  endMs: number,
  classify: (event: ReportEvent) => Tone | "none" | undefined,
): Span[] {
  const spans: Span[] = [];
  let open: Span | undefined;
  for (const item of items) {
    if (item.kind === "command") continue;
    const tone = classify(item);
    if (!tone) continue;
    if (open) open.endMs = item.atMs;
    // The usual state goes without saying, and a phy's band is written on by its marks.
    const label = tone === "ready" || role === "phy" ? "" : (item.to ?? "");
    open = tone === "none" ? undefined : { startMs: item.atMs, endMs, label, tone, item };
    if (open) spans.push(open);
  }
  return spans;
}

function spanOf(item: ReportItem): Span {
  return { startMs: item.atMs, endMs: endOf(item), label: item.text, tone: toneOf(item), item };
}
