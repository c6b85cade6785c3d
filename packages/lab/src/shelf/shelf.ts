import { type Medium, RamMedium, SasDisk, SataDisk } from "@scil/sas-devices";
import type { Phy } from "@scil/sas-wire";
import type { Clock, Logger, Random } from "@scil/sci-base";
import { InputError, quote } from "../input/input-error.js";
import { describeUnknown } from "../input/suggest.js";
import type { DevicePlan, ImagePlan, Plan } from "../topology/plan.js";

/** Opens a disk's image, or throws an InputError. */
export type ImageOpener = (image: ImagePlan) => Medium;

export interface ShelfOptions {
  readonly clock: Clock;
  readonly log: Logger;
  readonly random: Random;
  readonly openImage: ImageOpener;
  /** What the devices are cabled to. The shelf neither knows nor cares which driver runs it. */
  readonly adapter: { phy(controller: number, index: number): Phy };
}

interface Slot {
  readonly device: SasDisk | SataDisk;
  readonly upstream: Phy;
}

/** The devices of a plan, with their media and their cables. */
export class Shelf {
  private readonly slots = new Map<string, Slot>();
  private readonly media: Medium[] = [];

  /** If one device cannot be built, the media of those before it are closed again. */
  constructor(plan: Plan, options: ShelfOptions) {
    try {
      for (const device of plan.devices) {
        const { controller, phy } = device.attachment;
        const upstream = options.adapter.phy(controller, phy);
        this.slots.set(device.name, { device: this.build(device, options), upstream });
        this.insert(device.name);
      }
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Takes the device's cable away, if it has one. */
  pull(name: string): void {
    this.slot(name).upstream.unplug();
  }

  /** Cables the device to its own phy, unless it is there already. */
  insert(name: string): void {
    const { device, upstream } = this.slot(name);
    if (!upstream.plugged) upstream.plug(device.phy);
  }

  /** Pulls every device and closes every medium, even if one fails. Returns what went wrong. */
  close(): string[] {
    for (const name of this.slots.keys()) this.pull(name);
    return this.media.splice(0).flatMap((medium) => medium.close()?.message ?? []);
  }

  private slot(name: string): Slot {
    const slot = this.slots.get(name);
    if (!slot) throw new RangeError(describeUnknown("device", name, [...this.slots.keys()]));
    return slot;
  }

  private build(plan: DevicePlan, { clock, log, random, openImage }: ShelfOptions): Slot["device"] {
    const { name, blockSize, model, serial, firmware, latencyMs, linkRate: maxRate, address } = plan;
    const medium = this.openMedium(plan, openImage);
    const disk = {
      name,
      clock,
      log,
      random: random.fork(),
      medium,
      blockSize,
      model,
      serial,
      firmware,
      latencyMs,
      maxRate,
    };
    switch (plan.type) {
      case "sas-disk":
        return new SasDisk({ ...disk, sasAddress: address });
      case "sata-disk":
        return new SataDisk({ ...disk, wwn: address });
    }
  }

  private openMedium({ medium: plan, blockSize }: DevicePlan, openImage: ImageOpener): Medium {
    const medium = plan.kind === "image" ? openImage(plan) : new RamMedium(plan.sizeBytes);
    this.media.push(medium);
    if (plan.kind === "image" && medium.sizeBytes < blockSize) {
      throw new InputError(plan.place, `the image ${quote(plan.path)} is smaller than one block of ${blockSize} bytes`);
    }
    return medium;
  }
}
