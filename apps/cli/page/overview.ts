import type { ReportItem } from "../src/report/report-data.js";
import { isTrouble, TONES, type Tone, toneOf } from "./items.js";
import { Surface } from "./surface.js";
import type { Viewport } from "./viewport.js";

const COLUMNS = 1000;
const MIN_DRAG = 4;

/** The whole run in one strip, with the part in view. A click moves there, and a drag picks a span. */
export class Overview {
  /** The gravest tone at each thousandth of the run that has any. */
  private readonly columns = new Map<number, Tone>();

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly viewport: Viewport,
    items: readonly ReportItem[],
  ) {
    for (const item of items) {
      if (item.kind !== "command" && !isTrouble(item)) continue;
      const column = Math.floor(this.shareOf(item.atMs) * COLUMNS);
      const tone = isTrouble(item) ? toneOf(item) : "good";
      if (TONES.indexOf(tone) >= TONES.indexOf(this.columns.get(column) ?? tone)) this.columns.set(column, tone);
    }
    let downX = 0;
    canvas.addEventListener("pointerdown", ({ offsetX, pointerId }) => {
      downX = offsetX;
      canvas.setPointerCapture(pointerId);
      viewport.show(this.timeAt(downX), viewport.spanMs);
    });
    canvas.addEventListener("pointermove", ({ offsetX, pointerId }) => {
      if (!canvas.hasPointerCapture(pointerId) || Math.abs(offsetX - downX) < MIN_DRAG) return;
      viewport.show(this.timeAt((downX + offsetX) / 2), Math.abs(this.timeAt(offsetX) - this.timeAt(downX)));
    });
  }

  paint(): void {
    const surface = new Surface(this.canvas);
    const { width, height } = surface;
    const left = this.shareOf(this.viewport.startMs) * width;
    const inView = Math.max(2, this.shareOf(this.viewport.endMs) * width - left);
    surface.box("page", 0, 0, width, height);
    surface.box("selected", left, 0, inView, height);
    for (const [column, tone] of this.columns) {
      const top = tone === "good" ? height - 7 : 3;
      surface.box(tone, Math.round((column / COLUMNS) * width), top, 2, height - 3 - top);
    }
    if (inView < width - 1) surface.frame("muted", left, 1, inView, height - 2);
  }

  private shareOf(atMs: number): number {
    return (atMs - this.viewport.wholeStartMs) / this.viewport.wholeSpanMs;
  }

  private timeAt(x: number): number {
    return this.viewport.wholeStartMs + (x / this.canvas.clientWidth) * this.viewport.wholeSpanMs;
  }
}
