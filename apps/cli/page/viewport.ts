import { select } from "d3-selection";
import { type D3ZoomEvent, type ZoomBehavior, type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";

const MIN_SPAN_MS = 0.005;
/** Of the run's length, on each side, so that its first and last events are not cut in half. */
const MARGIN = 0.012;

/** Twice D3's pace, since seconds and microseconds are twenty doublings apart. A pinch comes with ctrlKey. */
function doublings({ deltaY, deltaMode, ctrlKey }: WheelEvent): number {
  return -deltaY * (deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.004 : 0.1) * (ctrlKey ? 5 : 1);
}

/** The stretch of time in view, which wheel, drag and pinch on the plot change. */
export class Viewport {
  readonly wholeStartMs: number;
  readonly wholeSpanMs: number;
  startMs: number;
  spanMs: number;
  private readonly behaviour: ZoomBehavior<HTMLCanvasElement, unknown>;

  constructor(
    private readonly plot: HTMLCanvasElement,
    endMs: number,
    onChange: () => void,
  ) {
    const lengthMs = Math.max(endMs, 1);
    this.startMs = this.wholeStartMs = -lengthMs * MARGIN;
    this.spanMs = this.wholeSpanMs = lengthMs * (1 + 2 * MARGIN);
    this.behaviour = zoom<HTMLCanvasElement, unknown>()
      .scaleExtent([1, this.wholeSpanMs / MIN_SPAN_MS])
      .constrain((transform) => this.constrain(transform))
      .clickDistance(4)
      .wheelDelta(doublings)
      .on("zoom", ({ transform: { k, x } }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
        this.spanMs = this.wholeSpanMs / k;
        this.startMs = this.wholeStartMs - (x / this.width) * this.spanMs;
        onChange();
      });
    select(plot).call(this.behaviour);
  }

  private get width(): number {
    return Math.max(this.plot.clientWidth, 1);
  }

  get endMs(): number {
    return this.startMs + this.spanMs;
  }

  /** From time to pixels, as things stand. */
  scale(): (atMs: number) => number {
    const { startMs } = this;
    const pixelsPerMs = this.width / this.spanMs;
    return (atMs) => (atMs - startMs) * pixelsPerMs;
  }

  show(middleMs: number, spanMs: number): void {
    const k = Math.max(1, this.wholeSpanMs / Math.max(spanMs, MIN_SPAN_MS));
    const x = this.width * (0.5 - ((middleMs - this.wholeStartMs) / this.wholeSpanMs) * k);
    select(this.plot).call(this.behaviour.transform, this.constrain(zoomIdentity.translate(x, 0).scale(k)));
  }

  /** Moves by a share of the view. */
  pan(share: number): void {
    this.show(this.startMs + this.spanMs * (0.5 + share), this.spanMs);
  }

  /** Keeps `fixedMs` where it is if it is in view, and otherwise the middle. */
  zoomBy(factor: number, fixedMs = Number.NaN): void {
    const x = this.includes(fixedMs) ? this.scale()(fixedMs) : this.width / 2;
    select(this.plot).call(this.behaviour.scaleBy, factor, [x, 0]);
  }

  private includes(atMs: number): boolean {
    return atMs >= this.startMs && atMs <= this.endMs;
  }

  private constrain({ k, x }: ZoomTransform): ZoomTransform {
    return zoomIdentity.translate(Math.min(0, Math.max(x, this.width * (1 - k))), 0).scale(k);
  }
}
