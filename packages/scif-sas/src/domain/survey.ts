import { type PhyReport, type SasAddress, smpRateOf } from "@scil/sas-wire";
import type { Placement, RemoteDevice } from "../remote-device/remote-device.js";
import { type ExpanderRecord, protocolOf } from "../smp/expander-record.js";
import { outrunsPath } from "../smp/spinup-release.js";
import type { Domain } from "./domain.js";

/** A device that an expander's phys show. */
interface Sighting extends Placement {
  readonly changeCount: number | undefined;
}

/** One walk over a domain: the expanders met so far, and what their records say should be there. */
export class Survey {
  /** In the order of the walk, which goes level by level. */
  readonly expanders: RemoteDevice[] = [];
  /** Devices that a full route table cuts off. */
  readonly unrouted = new Set<SasAddress>();
  private readonly seen = new Map<SasAddress, Sighting>();

  constructor(private readonly domain: Domain) {}

  /** Begins with the device on the port itself. */
  start(): void {
    const { attached, rate, width, phy = 0 } = this.domain.port;
    if (!attached?.protocol) return;
    const { protocol, sasAddress } = attached;
    this.meet({ protocol, sasAddress, rate, width, parent: undefined, phy, changeCount: undefined });
  }

  /** Notes what is attached to an expander. A child expander is started, to be walked in its turn. */
  read(expander: RemoteDevice, record: ExpanderRecord): void {
    const { links } = record;
    for (const link of links) {
      const protocol = protocolOf(link);
      const { attachedAddress: sasAddress, phy, changeCount } = link;
      const port = links.filter((other) => other.attachedAddress === sasAddress);
      if (
        !protocol ||
        port[0] !== link ||
        sasAddress === expander.placement.parent?.sasAddress ||
        outrunsPath(link, expander)
      )
        continue;
      if (this.seen.has(sasAddress)) {
        this.refuse(
          expander,
          port,
          protocol === "smp" ? `closes a loop to expander ${sasAddress}` : `repeats the address ${sasAddress}`,
        );
        continue;
      }
      const rates = [expander.placement.rate, ...port.map((each) => smpRateOf(each.rateCode) ?? 1.5)];
      const rate = rates.sort((one, other) => one - other)[0] ?? 1.5;
      this.meet({ protocol, sasAddress, rate, width: port.length, parent: expander, phy, changeCount });
    }
  }

  /** Checks the routing attributes at both ends of an expander's links to its parent. False if none may be used. */
  checkUplinks(expander: RemoteDevice, record: ExpanderRecord): boolean {
    const { parent } = expander.placement;
    if (!parent?.expander) return true;
    const tableToTable = record.general?.tableToTable && parent.expander.general?.tableToTable;
    const downlinks = parent.expander.links.filter((link) => link.attachedAddress === expander.sasAddress);
    const illegal = downlinks.filter(({ routing, attachedPhy }) => {
      const pair = [routing, record.phys[attachedPhy]?.routing];
      return pair.includes("direct") || (pair.every((end) => end === "table") && !tableToTable);
    });
    this.refuse(
      parent,
      illegal,
      `is an illegal link to expander ${expander.sasAddress}: one end must route subtractively, and neither directly`,
    );
    return illegal.length < downlinks.length;
  }

  forget(expander: RemoteDevice): void {
    this.seen.delete(expander.sasAddress);
    this.domain.removeDevice(expander);
  }

  /** Keeps the devices behind an expander that could not be read: they may well still work. */
  keepChildrenOf(expander: RemoteDevice): void {
    for (const device of [...this.domain.devices.values()]) {
      if (device.placement.parent === expander && !this.seen.has(device.sasAddress))
        this.meet({ ...device.placement, changeCount: device.phyChangeCount });
    }
  }

  /** Removes the devices that have gone, moved, or lost their link since they were found. */
  removeMissing(): void {
    for (const device of [...this.domain.devices.values()]) {
      const sighting = this.unrouted.has(device.sasAddress) ? undefined : this.seen.get(device.sasAddress);
      // A link that is down for its own reset says nothing about the device.
      if (device.linkReset && !device.placement.parent?.removed) continue;
      if (!sighting || !isSameAttachment(device, sighting)) this.domain.removeDevice(device);
    }
  }

  /** Starts the devices that are new or stopped. Returns how many found no remote node context. */
  addNew(): number {
    const wanted = [...this.seen.values()].filter(
      ({ sasAddress, parent }) => !this.unrouted.has(sasAddress) && !parent?.removed,
    );
    return wanted.filter((sighting) => this.startDevice(sighting).machine.state === "FAILED").length;
  }

  private meet(sighting: Sighting): void {
    this.seen.set(sighting.sasAddress, sighting);
    if (sighting.protocol !== "smp") return;
    const known = this.domain.devices.get(sighting.sasAddress);
    if (known && !isSameAttachment(known, sighting)) this.domain.removeDevice(known);
    this.expanders.push(this.startDevice(sighting));
  }

  private startDevice(sighting: Sighting): RemoteDevice {
    const known = this.domain.devices.get(sighting.sasAddress);
    const device = known ?? this.domain.addDevice(sighting);
    if (!known) device.phyChangeCount = sighting.changeCount;
    if (!device.linkReset) device.lastSighting = sighting;
    device.machine.on.start(device);
    return device;
  }

  private refuse(expander: RemoteDevice, links: readonly PhyReport[], reason: string): void {
    for (const { phy, changeCount } of links) {
      expander.expander?.unusedLinks.set(phy, changeCount);
      this.domain.controller.platform.log.write(
        "problem",
        expander.name,
        `phy ${phy} is not used, because it ${reason}`,
      );
    }
  }
}

/** An expander or a direct device outlives a change of one of its links. A disk whose phy has changed starts afresh. */
function isSameAttachment({ placement, phyChangeCount }: RemoteDevice, sighting: Sighting): boolean {
  const same =
    placement.parent === sighting.parent &&
    placement.protocol === sighting.protocol &&
    placement.rate === sighting.rate;
  if (!sighting.parent || sighting.protocol === "smp") return same;
  return same && placement.phy === sighting.phy && phyChangeCount === sighting.changeCount;
}
