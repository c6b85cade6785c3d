import { TONES, type Tone } from "./items.js";
import type { Track } from "./layout.js";
import type { Span } from "./spans.js";
import type { Surface } from "./surface.js";

type Scale = (atMs: number) => number;

/** So that what took no time can still be seen and clicked. */
export const MIN_BAR_WIDTH = 3;
const MARK_RADIUS = 5.5;
const PALE_TONES: readonly Tone[] = ["ready", "changing", "suspended"];

/** However many spans a track has, this paints a few for each pixel of its width at most. */
export function paintTrack(surface: Surface, track: Track, xOf: Scale): void {
  if (track.shape === "marks") paintMarks(surface, track, xOf);
  else paintBars(surface, track, xOf);
}

export function paintSelection(surface: Surface, { shape, top, height }: Track, span: Span, xOf: Scale): void {
  const [left, right] = edgesOf(surface, span, xOf);
  if (shape === "marks") surface.frame("text", left - 7, top - 1, 14, height + 1);
  else surface.frame("text", left - 2, top - 2, right - left + 3, height + 3);
}

function paintBars(surface: Surface, { top, height, spans }: Track, xOf: Scale): void {
  let painted: { tone: Tone; right: number } | undefined;
  for (const span of spans) {
    const { tone } = span;
    const [left, right] = edgesOf(surface, span, xOf);
    if (right < 0 || left > surface.width || (tone === painted?.tone && right < painted.right + 1)) continue;
    painted = { tone, right };
    const width = right - left;
    surface.box(tone, left, top, width > 2 * MIN_BAR_WIDTH ? width - 1 : width, height - 1);
    const x = Math.max(left, 0) + 4;
    const colour = PALE_TONES.includes(tone) ? "text" : "on-strong";
    if (height >= 12) surface.text(colour, span.label, x, top + (height - 1) / 2, right - x - 3);
  }
}

/** Marks that would overlap become one, which shows the gravest of them and counts the rest. */
function paintMarks(surface: Surface, { top, height, spans }: Track, xOf: Scale): void {
  const clusters: { x: number; gravest: Span; count: number }[] = [];
  for (const span of spans) {
    const x = xOf(span.startMs);
    if (x < -MARK_RADIUS || x > surface.width + MARK_RADIUS) continue;
    const last = clusters.at(-1);
    if (last && x - last.x < MARK_RADIUS) {
      last.count++;
      if (TONES.indexOf(span.tone) > TONES.indexOf(last.gravest.tone)) last.gravest = span;
    } else clusters.push({ x, gravest: span, count: 1 });
  }
  const y = top + (height - 1) / 2;
  for (const [index, { x, gravest, count }] of clusters.entries()) {
    const { tone, label } = gravest;
    surface.diamond(tone, x, y, tone === "routine" ? MARK_RADIUS - 2 : MARK_RADIUS);
    const room = (clusters[index + 1]?.x ?? surface.width) - x - 16;
    if (label) surface.text(tone, count > 1 ? `${label} +${count - 1}` : label, x + 8, y, room);
  }
}

/** Cut off just outside the surface, because a canvas loses precision far from it. */
function edgesOf({ width }: Surface, { startMs, endMs }: Span, xOf: Scale): [number, number] {
  const left = xOf(startMs);
  const right = Math.max(xOf(endMs), left + MIN_BAR_WIDTH);
  return [Math.min(Math.max(left, -20), width + 20), Math.min(Math.max(right, -20), width + 20)];
}
