import { group, sum } from "d3-array";
import type { ReportData } from "../src/report/report-data.js";
import { byId, element } from "./dom.js";
import { formatCount } from "./format.js";
import type { Lanes } from "./lanes.js";

/** The tree of devices, as the host last knew them. */
export function showTopology({ tallies }: ReportData, lanes: Lanes): void {
  const byLane = group(tallies, ({ subject }) => lanes.of(subject));
  for (const lane of lanes.all) {
    const { name, role, branch, device } = lane;
    if (role === "phy") continue;
    const facts = [device?.phy, device?.type ?? role, device?.size, device?.model, device?.serial, device?.sasAddress];
    const count = (key: "commands" | "failed"): HTMLElement => {
      const total = sum(byLane.get(lane) ?? [], (tally) => tally[key]);
      return element("td", `number ${key}`, total > 0 ? formatCount(total) : "");
    };
    byId("devices", HTMLElement).append(
      element(
        "tr",
        "",
        element("td", "", element("span", "branch", branch && `${branch} `), element("b", "", name)),
        ...facts.map((fact) => element("td", "", String(fact ?? ""))),
        count("commands"),
        count("failed"),
      ),
    );
  }
}
