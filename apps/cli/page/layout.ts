import { isTrouble, TONES } from "./items.js";
import type { Lane } from "./lanes.js";
import { commandRowsOf, marksOf, recoveryBandOf, type Span, stateBandOf } from "./spans.js";

/** One row of a lane. Lengths are in CSS pixels, from the top of the first lane. */
export interface Track {
  readonly shape: "marks" | "bars";
  readonly top: number;
  readonly height: number;
  /** Marks in the order of time, and bars in the order in which they are painted. */
  readonly spans: readonly Span[];
}

export interface LaneBox {
  readonly lane: Lane;
  readonly top: number;
  readonly height: number;
  readonly tracks: readonly Track[];
}

const PADDING = 3;
const MIN_HEIGHT = 18;
/** With more lanes than this, those without trouble are drawn thin, so that the others are in view. */
const CROWD = 12;
const HEIGHTS = {
  full: { row: 14, minRow: 3, commands: 56, band: 12 },
  thin: { row: 8, minRow: 2, commands: 8, band: 4 },
};

/** From the top of each lane: marks, commands, recovery and state. What a lane does not have takes no room. */
export function layOut(lanes: readonly Lane[], endMs: number): LaneBox[] {
  const troubled = new Set(lanes.filter(({ items }) => items.some(isTrouble)));
  const crowded = lanes.length > CROWD && troubled.size > 0;
  let top = 0;
  return lanes.map((lane) => {
    const box = layOutLane(lane, top, endMs, crowded && lane.role === "device" && !troubled.has(lane));
    top += box.height;
    return box;
  });
}

function layOutLane(lane: Lane, top: number, endMs: number, thin: boolean): LaneBox {
  const { row, minRow, commands, band } = HEIGHTS[thin ? "thin" : "full"];
  const tracks: Track[] = [];
  let y = top + PADDING;
  const add = (shape: Track["shape"], height: number, spans: Span[]): void => {
    if (spans.length === 0) return;
    if (shape === "bars") spans.sort((one, other) => TONES.indexOf(one.tone) - TONES.indexOf(other.tone));
    tracks.push({ shape, top: y, height, spans });
    y += height;
  };
  const marks = marksOf(lane);
  const rows = commandRowsOf(lane);
  const marksOverlay = thin || lane.role === "phy";
  if (!marksOverlay) add("marks", row, marks);
  for (const spans of rows) add("bars", Math.max(minRow, Math.min(row, Math.floor(commands / rows.length))), spans);
  add("bars", row, recoveryBandOf(lane, endMs));
  add("bars", band, stateBandOf(lane, endMs));
  if (marksOverlay) {
    const spans = thin ? marks.map((mark) => ({ ...mark, label: "" })) : marks;
    tracks.push({ shape: "marks", top: top + PADDING, height: thin ? row : band, spans });
  }
  return { lane, top, height: Math.max(MIN_HEIGHT, y + PADDING - top), tracks };
}
