import {
  Cdrom,
  type DiskOptions,
  Enclosure,
  Expander,
  type Medium,
  RamMedium,
  SasDisk,
  SataDisk,
} from "@scil/sas-devices";
import type { Phy } from "@scil/sas-wire";
import { type Clock, invariant, type Logger, type Random } from "@scil/sci-base";
import { type Fault, faultsOf } from "../faults/schema.js";
import { InputError, quote } from "../input/input-error.js";
import type { DevicePlan, DiskPlan, EnclosurePlan, ExpanderPlan, ImagePlan } from "../topology/plan.js";
import type { Hardware, Slot } from "./slot.js";

/** Opens a disk's image, or throws an InputError. */
export type ImageOpener = (image: ImagePlan) => Medium;

/** The lights of a disk's bay. */
export interface Lights {
  readonly locate: boolean;
  readonly fault: boolean;
}

interface Materials {
  readonly clock: Clock;
  readonly log: Logger;
  readonly random: Random;
  readonly openImage: ImageOpener;
  slotOf(name: string): Slot;
}

/** Builds the devices of a plan, in its order, and remembers what the later ones need of the earlier. */
export class Workshop {
  /** Each medium is added as soon as it is open, so that it is closed even if its device cannot be built. */
  readonly media: Medium[] = [];
  readonly lights = new Map<string, () => Lights | undefined>();
  private readonly expanders = new Map<string | undefined, Expander>();
  private readonly secondPorts = new Map<string, Hardware>();

  constructor(private readonly materials: Materials) {}

  build(plan: DevicePlan): Hardware {
    if (plan.role === "disk") return this.buildDisk(plan);
    if (plan.role === "expander") return this.buildExpander(plan);
    const hardware = plan.role === "enclosure" ? this.buildEnclosure(plan) : this.secondPorts.get(plan.disk);
    invariant(hardware, "a disk is built before its second port");
    return hardware;
  }

  expanderPhy(name: string, index: number): Phy {
    const phy = this.expanders.get(name)?.phys[index];
    invariant(phy, "an expander is built before its devices, with a phy for each");
    return phy;
  }

  private common({ name }: DevicePlan): { name: string; clock: Clock; log: Logger; random: Random } {
    const { clock, log, random } = this.materials;
    return { name, clock, log, random: random.fork() };
  }

  private buildDisk(plan: DiskPlan): Hardware {
    const { blockSize, model, serial, firmware, latencyMs, linkRate, readOnly } = plan;
    const options = {
      ...this.common(plan),
      medium: this.openMedium(plan),
      blockSize,
      model,
      serial,
      firmware,
      latencyMs,
      linkRate,
      readOnly,
    };
    const disk = buildDrive(plan, options);
    const hardware = hardwareOf(disk, [disk.phy], faultsOf.disk);
    if (disk instanceof SasDisk && disk.secondPhy)
      this.secondPorts.set(plan.name, { ...hardware, uplink: [disk.secondPhy] });
    return hardware;
  }

  private buildExpander(plan: ExpanderPlan): Hardware {
    const { address: sasAddress, linkRate, phyCount, upstreamPhys, virtualPhy, routeIndexes } = plan;
    const expander = new Expander({
      ...this.common(plan),
      sasAddress,
      linkRate,
      phyCount,
      upstreamPhys,
      virtualPhy,
      routeIndexes,
    });
    this.expanders.set(plan.name, expander);
    return hardwareOf(
      expander,
      upstreamPhys.map((phy) => this.expanderPhy(plan.name, phy)),
      faultsOf.expander,
    );
  }

  private buildEnclosure(plan: EnclosurePlan): Hardware | undefined {
    const expander = this.expanders.get(plan.attachment.parent);
    if (!expander) return undefined;
    const bays = plan.bays.map(({ phy, disk }) => {
      const slot = disk === undefined ? undefined : this.materials.slotOf(disk);
      return {
        get occupied(): boolean {
          return slot?.inserted ?? false;
        },
        get attached(): ReturnType<Expander["attached"]> {
          return expander.attached(phy);
        },
        setPower: (powered: boolean) => slot?.change({ powered }),
      };
    });
    const enclosure = new Enclosure({
      ...this.common(plan),
      sasAddress: plan.address,
      expanderAddress: expander.sasAddress,
      bays,
      eiioe: plan.eiioe,
    });
    for (const [index, { disk }] of plan.bays.entries()) if (disk) this.lights.set(disk, () => enclosure.lights(index));
    return hardwareOf(enclosure, [enclosure.phy], faultsOf.enclosure);
  }

  private openMedium({ medium: plan, blockSize }: DiskPlan): Medium {
    const medium = plan.kind === "image" ? this.materials.openImage(plan) : new RamMedium(plan.sizeBytes);
    this.media.push(medium);
    if (plan.kind === "image" && medium.sizeBytes < blockSize) {
      throw new InputError(plan.place, `the image ${quote(plan.path)} is smaller than one block of ${blockSize} bytes`);
    }
    return medium;
  }
}

function buildDrive(
  { type, address, secondAddress, clone, zoneSize, place }: DiskPlan,
  options: DiskOptions,
): SasDisk | SataDisk | Cdrom {
  try {
    if (type === "cdrom") return new Cdrom(options);
    if (type === "sata-disk") return new SataDisk({ ...options, wwn: address, zoneSize, profile: clone?.profile });
    return new SasDisk({ ...options, sasAddress: address, secondAddress, profile: clone?.profile });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    // All else that a disk refuses has been checked, unless it comes from a dump.
    throw new InputError(place(zoneSize === undefined ? "clone" : "zoneSize"), error.message);
  }
}

function hardwareOf<Own extends Fault>(
  device: { inject(fault: Own): void; clear(): void },
  uplink: readonly Phy[],
  own: (fault: Fault) => Own,
): Hardware {
  return { uplink, inject: (fault) => device.inject(own(fault)), clear: () => device.clear() };
}
