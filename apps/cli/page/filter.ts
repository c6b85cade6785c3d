import type { ReportItem } from "../src/report/report-data.js";
import { byId, element } from "./dom.js";
import { formatCount } from "./format.js";
import { isTrouble, kindOf, summaryOf } from "./items.js";
import type { Lane, Lanes } from "./lanes.js";

type Test = (item: ReportItem) => boolean;

const SORTS: Record<string, Test> = {
  Trouble: isTrouble,
  Commands: ({ kind }) => kind === "command",
  Recovery: ({ kind }) => kind === "recovery" || kind === "rnc",
  All: () => true,
};

/** The controls that choose the list's rows. */
export class Filter {
  private readonly search = byId("search", HTMLInputElement);
  private readonly lane = byId("lane-filter", HTMLSelectElement);
  private readonly sorts: readonly { radio: HTMLInputElement; test: Test }[];
  private readonly texts = new Map<ReportItem, string>();

  constructor(
    private readonly items: readonly ReportItem[],
    private readonly lanes: Lanes,
    private readonly onChange: (matches: readonly ReportItem[]) => void,
  ) {
    this.sorts = Object.entries(SORTS).map(([name, test]) => {
      const radio = Object.assign(element("input", ""), { type: "radio", name: "sort" });
      byId("sorts", HTMLElement).append(element("label", "", radio, name));
      return { radio, test };
    });
    this.lane.append(...lanes.all.map(({ name }) => new Option(name)));
    byId("events", HTMLElement).addEventListener("input", () => this.apply());
    this.showSortOf(items);
  }

  /** Shows one lane, or all of them again if it is that lane already. */
  toggleLane({ name, items }: Lane): void {
    this.lane.value = this.lane.value === name ? "" : name;
    if (items.some(this.sort)) this.apply();
    else this.showSortOf(items);
  }

  /** Lets go of whatever hides an item. */
  admit(item: ReportItem): void {
    if (this.lane.value !== this.lanes.of(item.subject).name) this.lane.value = "";
    this.search.value = "";
    this.showSortOf([item]);
  }

  private get sort(): Test {
    return this.sorts.find(({ radio }) => radio.checked)?.test ?? isTrouble;
  }

  /** The first sort that has any of these. */
  private showSortOf(items: readonly ReportItem[]): void {
    const sort = this.sorts.find(({ test }) => items.some(test));
    if (sort) sort.radio.checked = true;
    this.apply();
  }

  private apply(): void {
    const words = this.search.value.toLowerCase().match(/\S+/g) ?? [];
    const items = this.lane.value ? this.lanes.of(this.lane.value).items : this.items;
    const matches = items.filter(this.sort).filter((item) => words.every((word) => this.textOf(item).includes(word)));
    byId("matches", HTMLElement).textContent = `${formatCount(matches.length)} of ${formatCount(this.items.length)}`;
    this.onChange(matches);
  }

  private textOf(item: ReportItem): string {
    let text = this.texts.get(item);
    if (text === undefined) {
      const steps = item.kind === "command" ? item.steps.map((step) => step.text) : [];
      text = [item.subject, kindOf(item), summaryOf(item), ...steps].join(" ").toLowerCase();
      this.texts.set(item, text);
    }
    return text;
  }
}
