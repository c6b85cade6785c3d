import { group } from "d3-array";
import type { ReportData, ReportDevice, ReportItem } from "../src/report/report-data.js";

/** A controller, one of its phys, or a device. */
export interface Lane {
  readonly name: string;
  readonly role: "controller" | "phy" | "device";
  /** The lines that lead to it in the tree. */
  readonly branch: string;
  readonly device: ReportDevice | undefined;
  readonly items: ReportItem[];
}

const CONTROLLER_PART = /^(scu\d)(\.\w+)?$/;

/** The lanes in the order of the topology's tree, and the way from an item to its own. */
export class Lanes {
  readonly all: Lane[] = [];
  private readonly bySubject = new Map<string, Lane>();

  constructor({ devices, items }: ReportData) {
    const children = group(
      devices.toSorted((one, other) => one.phy - other.phy),
      ({ parent }) => parent,
    );
    const addChildren = (parent: string, indent: string): void => {
      for (const [index, device] of (children.get(parent) ?? []).entries()) {
        const last = index + 1 === children.get(parent)?.length;
        this.add(device.name, "device", indent + (last ? "└" : "├"), device);
        addChildren(device.name, indent + (last ? "  " : "│ "));
      }
    };
    const parts = items.filter(({ subject }) => CONTROLLER_PART.test(subject));
    const subjects = [...parts.map(({ subject }) => subject), ...children.keys()];
    const controllers = new Set(subjects.flatMap((subject) => CONTROLLER_PART.exec(subject)?.[1] ?? []));
    // A phy that never had a link has nothing to show.
    const phys = [...new Set(parts.filter(({ kind }) => kind === "link").map(({ subject }) => subject))].sort();
    for (const controller of [...controllers].sort()) {
      this.add(controller, "controller", "");
      for (const phy of phys) if (phy.startsWith(`${controller}.`)) this.add(phy, "phy", "│");
      addChildren(controller, "");
    }
    for (const item of items) this.of(item.subject).items.push(item);
  }

  /** Ports and domains share their controller's lane. A device that never got a name has one under its address. */
  of(subject: string): Lane {
    return (
      this.bySubject.get(subject) ??
      this.bySubject.get(CONTROLLER_PART.exec(subject)?.[1] ?? "") ??
      this.add(subject, "device", "")
    );
  }

  private add(name: string, role: Lane["role"], branch: string, device?: ReportDevice): Lane {
    const lane = { name, role, branch, device, items: [] };
    this.all.push(lane);
    this.bySubject.set(name, lane);
    if (device?.sasAddress) this.bySubject.set(device.sasAddress, lane);
    return lane;
  }
}
