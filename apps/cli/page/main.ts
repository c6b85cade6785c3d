import type { ReportData, ReportItem } from "../src/report/report-data.js";
import { showDetail } from "./detail.js";
import { byId } from "./dom.js";
import { Filter } from "./filter.js";
import { isTrouble } from "./items.js";
import { Lanes } from "./lanes.js";
import { List } from "./list.js";
import { showSummary } from "./summary.js";
import { Timeline } from "./timeline.js";
import { showTopology } from "./topology.js";

// Not checked, because the program that wrote this script into the page also wrote the data.
const data: ReportData = JSON.parse(byId("data", HTMLScriptElement).text);
const lanes = new Lanes(data);
showSummary(data);
showTopology(data, lanes);

const timeline = new Timeline(data, lanes, { onItem: select, onLane: (lane) => filter.toggleLane(lane) });
const list = new List({
  onSelect: select,
  onOpen(item) {
    select(item);
    timeline.zoomTo(item);
  },
});
const filter = new Filter(data.items, lanes, (matches) => list.show(matches));

const commands = data.items.filter(({ kind }) => kind === "command");
const first = commands.find(isTrouble) ?? data.items.find(isTrouble) ?? commands[0];
if (first) select(first);

function select(item: ReportItem): void {
  if (!list.has(item)) filter.admit(item);
  list.select(item);
  timeline.select(item);
  showDetail(item, lanes.of(item.subject));
}
