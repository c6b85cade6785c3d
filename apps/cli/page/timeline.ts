import { max, min, sum, tickStep, ticks } from "d3-array";
import type { ReportData, ReportItem } from "../src/report/report-data.js";
import { byId, element } from "./dom.js";
import { formatDuration, formatTick, formatTime } from "./format.js";
import { endOf, isTrouble } from "./items.js";
import type { Lane, Lanes } from "./lanes.js";
import { type LaneBox, layOut } from "./layout.js";
import { Overview } from "./overview.js";
import { paintSelection, paintTrack } from "./paint-track.js";
import { showTooltip, spanAt } from "./pointer.js";
import type { Span } from "./spans.js";
import { Surface } from "./surface.js";
import { Viewport } from "./viewport.js";

const TICK_SPACING = 120;
const ZOOM_STEP = 3;
const PAN_STEP = 0.2;

interface TimelineListener {
  onItem(item: ReportItem): void;
  onLane(lane: Lane): void;
}

/** The lanes, on a canvas that holds only what is in view. */
export class Timeline {
  private readonly plot = byId("plot", HTMLCanvasElement);
  private readonly scroller = byId("lanes", HTMLElement);
  private readonly boxes: readonly LaneBox[];
  private readonly viewport: Viewport;
  private readonly overview: Overview;
  private selected: ReportItem | undefined = undefined;
  private frame = 0;

  constructor(
    private readonly data: ReportData,
    private readonly lanes: Lanes,
    listener: TimelineListener,
  ) {
    this.boxes = layOut(lanes.all, data.endMs);
    byId("lane-names", HTMLElement).append(...this.boxes.map((box) => nameOf(box, listener)));
    this.plot.style.height = `${sum(this.boxes, ({ height }) => height)}px`;
    this.viewport = new Viewport(this.plot, data.endMs, () => this.repaint());
    this.overview = new Overview(byId("overview", HTMLCanvasElement), this.viewport, data.items);
    this.bindPointer(listener);
    this.bindKeys();
    this.scroller.addEventListener("scroll", () => this.repaint());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.repaint());
    // The zoom is kept in pixels, so a new width needs it worked out again.
    new ResizeObserver(() => this.viewport.pan(0)).observe(this.plot);
  }

  /** Brings an item into view, at the same scale. */
  select(item: ReportItem): void {
    const { viewport, scroller } = this;
    this.selected = item;
    if (endOf(item) < viewport.startMs || item.atMs > viewport.endMs) viewport.show(item.atMs, viewport.spanMs);
    const lane = this.lanes.of(item.subject);
    const box = this.boxes.find((candidate) => candidate.lane === lane);
    if (box)
      scroller.scrollTop = Math.min(
        box.top,
        Math.max(scroller.scrollTop, box.top + box.height - scroller.clientHeight),
      );
    this.repaint();
  }

  /** What took no time is shown at the scale of its nearest neighbour. */
  zoomTo(item: ReportItem): void {
    const lengthMs = endOf(item) - item.atMs;
    const gapMs = min(this.lanes.of(item.subject).items, ({ atMs }) => Math.abs(atMs - item.atMs) || undefined);
    this.viewport.show(item.atMs + lengthMs / 2, lengthMs > 0 ? lengthMs * 2 : (gapMs ?? 1) * 8);
  }

  private bindPointer(listener: TimelineListener): void {
    const { plot } = this;
    const under = ({ offsetX, offsetY }: MouseEvent): Span | undefined =>
      spanAt(this.boxes, offsetX, offsetY + this.scroller.scrollTop, this.viewport.scale());
    plot.addEventListener("mousemove", (event) => {
      const span = under(event);
      plot.classList.toggle("pointing", span !== undefined);
      showTooltip(span, event);
    });
    for (const type of ["mouseleave", "pointerdown"] as const)
      plot.addEventListener(type, (event) => showTooltip(undefined, event));
    plot.addEventListener("click", (event) => {
      const span = under(event);
      if (span) listener.onItem(span.item);
    });
  }

  private bindKeys(): void {
    const { viewport } = this;
    const zoomIn = (): void => viewport.zoomBy(ZOOM_STEP, this.selected?.atMs);
    const zoomOut = (): void => viewport.zoomBy(1 / ZOOM_STEP, this.selected?.atMs);
    const showAll = (): void => viewport.show(0, viewport.wholeSpanMs);
    byId("zoom-in", HTMLElement).addEventListener("click", zoomIn);
    byId("zoom-out", HTMLElement).addEventListener("click", zoomOut);
    byId("zoom-all", HTMLElement).addEventListener("click", showAll);
    const actions: Record<string, () => void> = {
      "+": zoomIn,
      "=": zoomIn,
      "-": zoomOut,
      "0": showAll,
      ArrowLeft: () => viewport.pan(-PAN_STEP),
      ArrowRight: () => viewport.pan(PAN_STEP),
    };
    document.addEventListener("keydown", (event) => {
      const action = actions[event.key];
      const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
      if (!action || typing || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    });
  }

  private repaint(): void {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      const { startMs, spanMs } = this.viewport;
      const plot = new Surface(this.plot);
      this.paintBackground(plot);
      this.paintLanes(plot);
      this.overview.paint();
      byId("range", HTMLElement).textContent = `${formatDuration(spanMs)} from ${formatTime(Math.max(startMs, 0))}`;
    });
  }

  private paintBackground(plot: Surface): void {
    const { startMs, endMs } = this.viewport;
    const xOf = this.viewport.scale();
    const axis = new Surface(byId("axis", HTMLCanvasElement));
    const omittedWidth = Math.min(max(this.data.omissions, ({ untilMs }) => xOf(untilMs)) ?? 0, plot.width);
    if (omittedWidth > 0) {
      plot.box("page", 0, 0, omittedWidth, plot.height);
      axis.box("suspended", 0, axis.height - 3, omittedWidth, 3);
    }
    const count = plot.width / TICK_SPACING;
    for (const atMs of ticks(startMs, endMs, count)) {
      const x = Math.round(xOf(atMs));
      plot.box("line", x, 0, 1, plot.height);
      axis.box("line", x, 4, 1, axis.height);
      axis.text("muted", formatTick(atMs, tickStep(startMs, endMs, count)), x + 4, 11, axis.width - x - 4);
    }
    if (this.selected) plot.box("muted", Math.round(xOf(this.selected.atMs)), 0, 1, plot.height);
  }

  private paintLanes(plot: Surface): void {
    const { scrollTop } = this.scroller;
    const xOf = this.viewport.scale();
    plot.context.translate(0, -scrollTop);
    for (const { top, height, tracks } of this.boxes) {
      if (top + height < scrollTop || top > scrollTop + plot.height) continue;
      plot.box("line", 0, top + height - 1, plot.width, 1);
      for (const track of tracks) paintTrack(plot, track, xOf);
      for (const track of tracks) {
        const span = track.spans.find(({ item }) => item === this.selected);
        if (span) paintSelection(plot, track, span, xOf);
      }
    }
  }
}

function nameOf({ lane, height }: LaneBox, listener: TimelineListener): HTMLElement {
  const { name, role, branch, device, items } = lane;
  const button = element("button", items.some(isTrouble) ? "failed" : "");
  if (branch) button.append(element("span", "branch", branch));
  button.append(element(role === "phy" ? "small" : "b", "", name));
  if (role !== "phy") button.append(element("small", "", device ? `${device.type} ${device.size}` : role));
  button.title = `List the events of ${name}`;
  button.style.height = `${height}px`;
  button.addEventListener("click", () => listener.onLane(lane));
  return button;
}
