import type { ReportItem } from "../src/report/report-data.js";
import { byId, element } from "./dom.js";
import { formatTime } from "./format.js";
import { kindOf, summaryOf, toneOf } from "./items.js";

const ROW_HEIGHT = 22;

interface ListListener {
  onSelect(item: ReportItem): void;
  /** A click, or Enter. */
  onOpen(item: ReportItem): void;
}

/** A list that has elements only for the rows in view. */
export class List {
  private readonly box = byId("list", HTMLElement);
  private readonly rows = byId("rows", HTMLElement);
  private items: readonly ReportItem[] = [];
  private selected: ReportItem | undefined = undefined;

  constructor(private readonly listener: ListListener) {
    this.box.addEventListener("scroll", () => this.render());
    this.box.addEventListener("keydown", (event) => this.press(event));
    new ResizeObserver(() => this.render()).observe(this.box);
  }

  show(items: readonly ReportItem[]): void {
    this.items = items;
    this.rows.style.height = `${items.length * ROW_HEIGHT}px`;
    this.box.scrollTop = 0;
    this.select(this.selected);
  }

  has(item: ReportItem): boolean {
    return this.items.includes(item);
  }

  select(item: ReportItem | undefined): void {
    const { box } = this;
    this.selected = item;
    const top = this.selectedIndex * ROW_HEIGHT;
    if (top >= 0) box.scrollTop = Math.min(top, Math.max(box.scrollTop, top + ROW_HEIGHT - box.clientHeight));
    this.render();
  }

  private get selectedIndex(): number {
    return this.selected ? this.items.indexOf(this.selected) : -1;
  }

  private press(event: KeyboardEvent): void {
    const index = this.selectedIndex;
    const page = Math.floor(this.box.clientHeight / ROW_HEIGHT);
    const last = this.items.length - 1;
    const targets: Record<string, number> = {
      ArrowDown: index + 1,
      ArrowUp: index - 1,
      PageDown: index + page,
      PageUp: index - page,
      Home: 0,
      End: last,
      Enter: index,
    };
    const target = targets[event.key];
    const item = target === undefined ? undefined : this.items[Math.max(0, Math.min(target, last))];
    if (!item) return;
    event.preventDefault();
    this.listener[event.key === "Enter" ? "onOpen" : "onSelect"](item);
  }

  private render(): void {
    const first = Math.floor(this.box.scrollTop / ROW_HEIGHT);
    const inView = this.items.slice(first, first + Math.ceil(this.box.clientHeight / ROW_HEIGHT) + 1);
    this.rows.replaceChildren(...inView.map((item, index) => this.row(item, first + index)));
    this.box.setAttribute("aria-activedescendant", this.rows.querySelector('[aria-selected="true"]')?.id ?? "");
  }

  private row(item: ReportItem, index: number): HTMLElement {
    const row = element(
      "div",
      `row ${toneOf(item)}`,
      element("span", "time", formatTime(item.atMs)),
      element("span", "", item.subject),
      element("span", "kind", kindOf(item)),
      element("span", "", summaryOf(item)),
    );
    row.id = `row-${index}`;
    row.role = "option";
    row.ariaSelected = String(item === this.selected);
    row.ariaPosInSet = String(index + 1);
    row.ariaSetSize = String(this.items.length);
    row.style.top = `${index * ROW_HEIGHT}px`;
    row.style.height = `${ROW_HEIGHT}px`;
    row.addEventListener("click", () => this.listener.onOpen(item));
    return row;
  }
}
