import { greatest } from "d3-array";
import { byId } from "./dom.js";
import { formatDuration, formatTime } from "./format.js";
import { summaryOf, TONES } from "./items.js";
import type { LaneBox } from "./layout.js";
import { MIN_BAR_WIDTH } from "./paint-track.js";
import type { Span } from "./spans.js";

const REACH = { marks: 7, bars: 2 };

/** What is drawn at a point of the lanes. Of several, the one on top. */
export function spanAt(
  boxes: readonly LaneBox[],
  x: number,
  y: number,
  xOf: (atMs: number) => number,
): Span | undefined {
  const covers = ({ top, height }: { top: number; height: number }): boolean => y >= top && y < top + height;
  const near = (boxes.find(covers)?.tracks ?? [])
    .filter(covers)
    .flatMap(({ shape, spans }) =>
      spans.filter(
        ({ startMs, endMs }) =>
          x >= xOf(startMs) - REACH[shape] && x <= Math.max(xOf(endMs), xOf(startMs) + MIN_BAR_WIDTH) + REACH[shape],
      ),
    );
  return greatest(near, ({ tone }: Span) => TONES.indexOf(tone));
}

export function showTooltip(span: Span | undefined, { clientX, clientY }: MouseEvent): void {
  const tooltip = byId("tooltip", HTMLElement);
  tooltip.hidden = !span;
  if (!span) return;
  const { item, startMs, endMs } = span;
  const length = endMs > startMs ? `, for ${formatDuration(endMs - startMs)}` : "";
  tooltip.textContent = `${summaryOf(item)}\n${item.subject} at ${formatTime(startMs)}${length}`;
  tooltip.style.left = "0";
  tooltip.style.left = `${Math.max(0, Math.min(clientX + 12, innerWidth - tooltip.offsetWidth - 24))}px`;
  tooltip.style.top = `${clientY + 16}px`;
}
