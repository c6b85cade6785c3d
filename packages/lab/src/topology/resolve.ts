import { InputError, quote } from "../input/input-error.js";
import type { Source } from "../input/source.js";
import { describeUnknown } from "../input/suggest.js";
import { validate } from "../input/validate.js";
import { type DriveInstance, planDrive } from "./disk-plan.js";
import { type DumpReader, type Instance, type InstanceOf, readInstances } from "./entries.js";
import { Identities } from "./identities.js";
import { Names } from "./names.js";
import { assignPhys, CONTROLLER_SOCKETS, type PhyRequest } from "./placement.js";
import type { Attachment, CableEnd, DevicePlan, DiskPlan, EnclosurePlan, Plan } from "./plan.js";
import { MAX_EXPANDER_PHYS, topologySchema } from "./schema.js";

type ExpanderInstance = InstanceOf<"expander">;
/** A shelf with two paths has a second expander for each of its own, and the names on that side end in this. */
type Side = "" | "-b";

const SPARE_ROUTE_INDEXES = 8;
const MAX_PHY_COUNT = 254;

/** Checks a topology, and settles each device's name, phys and identity. Opens no image. Throws an InputError. */
export function resolveTopology(source: Source, readDump: DumpReader = refuseDump): Plan {
  const { devices, quirks } = validate(topologySchema, source);
  return {
    ...new Planner(readInstances(source, devices, readDump)).plan(),
    quirks: {
      strictSenseFormat: quirks.includes("strict-sense"),
      losesRegisters: quirks.includes("lost-registers"),
      unmapNeedsZeroes: quirks.includes("unmap-needs-zeroes"),
    },
  };
}

function refuseDump(_: string, place: string): never {
  throw new InputError(place, "a clone needs Node's file system");
}

class Planner {
  private readonly serials = new Set<string>();
  private readonly names = new Names();
  private readonly identities = new Identities();
  private readonly devices: DevicePlan[] = [];
  private readonly disks = new Map<Instance, DiskPlan>();
  private readonly expanders: readonly ExpanderInstance[];
  /** For each expander with an extra link, that cable's ends as they become known. */
  private readonly extraEnds = new Map<ExpanderInstance, CableEnd[]>();

  constructor(private readonly top: readonly Instance[]) {
    this.expanders = descendants(top).filter((instance) => instance.type === "expander");
  }

  plan(): Omit<Plan, "quirks"> {
    const requests = this.top.flatMap((instance): (PhyRequest & { instance: Instance; side: Side })[] => {
      if (instance.type !== "expander" || !instance.dualPath) return [{ ...instance, instance, side: "" }];
      const { controller = 0 } = instance;
      return [
        { ...instance, controller, instance, side: "" },
        { ...instance, controller: 1 - controller, instance, side: "-b" },
      ];
    });
    const positions = assignPhys(requests, CONTROLLER_SOCKETS);
    for (const request of requests) {
      const { instance, side, width = 1 } = request;
      const { controller = 0, phy = 0 } = positions.get(request) ?? {};
      this.add(
        instance,
        { controller, parent: undefined, phy, width },
        side,
        instance.type === "expander" && instance.dualPath,
      );
    }
    const controllers = this.devices.some(({ attachment }) => attachment.controller > 0) ? 2 : 1;
    return { controllers, devices: this.devices, extraLinks: this.extraLinks() };
  }

  private add(instance: Instance, attachment: Attachment, side: Side, dualPath: boolean): void {
    if (instance.type === "expander") this.addExpander(instance, attachment, side, dualPath);
    else if (side === "") this.addDisk(instance, attachment, dualPath);
    else {
      // A SATA disk has one port, so the second side never reaches it.
      const first = this.disks.get(instance);
      if (!first?.secondAddress) return;
      const { name: disk, secondAddress: address, serial, blockSize, place } = first;
      const name = this.names.claim(disk + side, instance);
      this.devices.push({
        role: "second-port",
        type: "sas-disk",
        name,
        disk,
        attachment,
        address,
        serial,
        blockSize,
        faults: [],
        place,
      });
    }
  }

  private addDisk(instance: DriveInstance, attachment: Attachment, dualPath: boolean): void {
    const { type, latencyMs, faults, place, cloned, linkRate = cloned?.linkRate } = instance;
    const name = this.names.claim(instance.name, instance);
    const identity = this.identities.issue(name);
    const { address } = identity;
    const secondAddress = dualPath && type === "sas-disk" ? `${address.slice(0, -1)}1` : undefined;
    // Clones of one dump must still be told apart.
    const serial =
      instance.serial ?? (cloned?.serial && !this.serials.has(cloned.serial) ? cloned.serial : identity.serial);
    const cabling = { attachment, linkRate, address, secondAddress };
    const plan: DiskPlan = {
      role: "disk",
      name,
      type,
      serial,
      latencyMs,
      faults,
      place,
      ...cabling,
      ...planDrive(instance),
    };
    this.serials.add(serial);
    this.disks.set(instance, plan);
    this.devices.push(plan);
  }

  private addExpander(instance: ExpanderInstance, attachment: Attachment, side: Side, dualPath: boolean): void {
    const { children, linkRate, width, place } = instance;
    const name = this.names.claim(instance.name + side, instance);
    const misplaced = children.find(
      (child) => child.controller !== undefined || (child.type === "expander" && child.dualPath),
    );
    if (misplaced) {
      const key = misplaced.controller === undefined ? "dualPath" : "controller";
      throw misplaced.refuse(key, `${key} is only for a device that is cabled to a controller`);
    }
    const positions = assignPhys(children, { expander: name, physEach: instance.phys ?? MAX_EXPANDER_PHYS });
    const physOf = (child: Instance): number[] =>
      Array.from(
        { length: child.type === "expander" ? child.width : 1 },
        (_, index) => (positions.get(child)?.phy ?? 0) + index,
      );
    const devicePhys = instance.phys ?? Math.max(-1, ...children.flatMap(physOf)) + 1;
    const upstreamPhys = Array.from({ length: width }, (_, index) => devicePhys + index);
    let phyCount = devicePhys + width;
    for (const owner of side === "" ? this.expanders : []) {
      const ends = [owner === instance && owner.extraLinkTo !== undefined, owner.extraLinkTo === name].filter(Boolean);
      for (const _ of ends)
        this.extraEnds.set(owner, [...(this.extraEnds.get(owner) ?? []), { expander: name, phy: phyCount++ }]);
    }
    const virtualPhy = instance.enclosure && side === "" ? phyCount++ : undefined;
    if (phyCount > MAX_PHY_COUNT) throw instance.refuse("name", `${quote(name)} has too many extra links`);
    const beyond = Math.max(0, ...children.map((child) => descendants(child.children).length * 2));
    const routeIndexes = instance.routeIndexes ?? (instance.selfConfiguring ? undefined : beyond + SPARE_ROUTE_INDEXES);
    const { address } = this.identities.issue(name);
    const faults = side === "" ? instance.faults : [];
    this.devices.push({
      role: "expander",
      type: "expander",
      name,
      attachment,
      address,
      serial: address,
      linkRate,
      upstreamPhys,
      phyCount,
      virtualPhy,
      routeIndexes,
      faults,
      place,
    });

    const below = (phy: number, links = 1): Attachment => ({
      controller: attachment.controller,
      parent: name,
      phy,
      width: links,
    });
    for (const child of children) this.add(child, below(physOf(child)[0] ?? 0, physOf(child).length), side, dualPath);
    if (virtualPhy === undefined) return;
    const occupants = new Map(children.flatMap((child) => physOf(child).map((phy) => [phy, child] as const)));
    const bays = Array.from({ length: devicePhys }, (_, phy) => phy)
      .filter((phy) => occupants.get(phy)?.type !== "expander")
      .map((phy) => ({ phy, disk: occupants.get(phy)?.name }));
    this.addEnclosure(instance, below(virtualPhy), bays);
  }

  private addEnclosure(expander: ExpanderInstance, attachment: Attachment, bays: EnclosurePlan["bays"]): void {
    const { eiioe, place } = expander;
    const name = this.names.claim(`${expander.name}-ses`, expander);
    const { address } = this.identities.issue(name);
    this.devices.push({
      role: "enclosure",
      type: "enclosure",
      name,
      attachment,
      address,
      serial: address,
      eiioe,
      bays,
      faults: [],
      place,
    });
  }

  private extraLinks(): Plan["extraLinks"] {
    return [...this.extraEnds].map(([owner, [one, other]]) => {
      if (one && other) return [one, other];
      throw owner.refuse(
        "extraLinkTo",
        describeUnknown(
          "expander",
          owner.extraLinkTo ?? "",
          this.expanders.map(({ name }) => name),
        ),
      );
    });
  }
}

function descendants(instances: readonly Instance[]): Instance[] {
  return instances.flatMap((instance) => [instance, ...descendants(instance.children)]);
}
