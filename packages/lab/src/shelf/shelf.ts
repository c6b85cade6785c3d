import { type Clock, type LogEntry, Logger, type LogKind, Random, VirtualClock, WallClock } from "@scil/sci-base";
import type { DeviceType } from "@scil/sci-host";
import type { C600 } from "@scil/scu-hw-model";
import { type Fault, faultSchema } from "../faults/schema.js";
import { InputError, quote } from "../input/input-error.js";
import { objectSource } from "../input/source.js";
import { describeUnknown } from "../input/suggest.js";
import { validate } from "../input/validate.js";
import type { DevicePlan, Plan } from "../topology/plan.js";
import { Slot } from "./slot.js";
import { type ImageOpener, type Lights, Workshop } from "./workshop.js";

/** How a lab or a shelf runs. */
export interface LabOptions {
  /** The source of all chance: a whole number from 0. The default is 0. */
  readonly seed?: number | undefined;
  /** "virtual", the default, skips over every wait. "wall" follows real time, as outside clients need. */
  readonly clock?: "virtual" | "wall" | undefined;
  /** Subscribed to the log before anything starts, so that it also hears discovery. */
  readonly onLog?: ((entry: LogEntry) => void) | undefined;
  /** The kinds of entry that `onLog` hears. The default is all; "state" and "command" slow every I/O down. */
  readonly logKinds?: readonly LogKind[] | undefined;
}

/** Makes the controllers that a shelf is cabled to. The shelf neither knows nor cares which driver runs them. */
export type AdapterFactory = (needs: { clock: Clock; log: Logger; controllers: 1 | 2 }) => C600;

/** A device as its topology describes it, whatever a host has made of it. */
export interface ShelfDevice {
  readonly name: string;
  readonly type: DeviceType;
  readonly serial: string;
  /** Whether it has power, and cables all the way to a controller. */
  readonly connected: boolean;
  /** The expander that it is cabled to, if any. */
  readonly parent: string | undefined;
}

/** Everything has closed, but some writes may not have reached their image. */
export class FlushError extends Error {
  override readonly name = "FlushError";
}

/** The devices of a topology, with their media and their cables, and no driver. */
export class Shelf {
  readonly clock: VirtualClock;
  /** What every layer reports. It costs nothing until someone subscribes. */
  readonly log: Logger;
  readonly c600: C600;
  private readonly slots = new Map<string, Slot>();
  private readonly workshop: Workshop;

  /** @internal If one device cannot be built, the media of those before it are closed again. */
  constructor(plan: Plan, openImage: ImageOpener, createAdapter: AdapterFactory, options: LabOptions) {
    const random = new Random(options.seed ?? 0);
    const clock = createClock(options.clock);
    const log = new Logger(clock);
    this.clock = clock;
    this.log = log;
    if (options.onLog) log.subscribe(options.onLog, options.logKinds);
    this.c600 = createAdapter({ clock, log, controllers: plan.controllers });
    this.workshop = new Workshop({ clock, log, random, openImage, slotOf: (name) => this.slot(name) });
    try {
      for (const device of plan.devices) this.install(device);
      for (const [one, other] of plan.extraLinks) {
        this.workshop.expanderPhy(one.expander, one.phy).plug(this.workshop.expanderPhy(other.expander, other.phy));
      }
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /** In the topology's order. */
  get devices(): ShelfDevice[] {
    return [...this.slots.values()].map(({ plan: { name, type, serial, attachment }, connected }) => ({
      parent: attachment.parent,
      name,
      type,
      serial,
      connected,
    }));
  }

  /** Undefined for a device that is not in an enclosure's bay. */
  lights(name: string): Lights | undefined {
    return this.workshop.lights.get(name)?.();
  }

  /** Takes the device's cables away, if it has them. A disk with two ports loses both. */
  pull(name: string): void {
    this.move(name, false);
  }

  /** Cables the device to its own phys, unless it is there already. */
  insert(name: string): void {
    this.move(name, true);
  }

  /** @internal For two devices that each have one cable, to a controller. */
  swap(one: string, other: string): void {
    this.slot(one).swapWith(this.slot(other));
    this.log.write("fault", one, `swapped with ${other}`);
  }

  /** Adds a fault to a device. Throws an InputError for one that is malformed, or does not fit the device. */
  inject(name: string, fault: Fault): void {
    this.injectFrom("fault", name, fault);
  }

  /** @internal */
  injectFrom(place: string, name: string, fault: Fault): void {
    this.apply(name, validate(faultSchema, objectSource(place, fault)), () => place);
  }

  /** Takes every fault off a device. */
  clear(name: string): void {
    this.slot(name).hardware.clear();
    this.log.write("fault", name, "faults cleared");
  }

  /** Pulls every device and closes every medium, even if one fails. Throws a FlushError then. */
  close(): void {
    const failures = this.release();
    if (failures.length > 0) throw new FlushError(failures.join("; "));
  }

  private move(name: string, inserted: boolean): void {
    const slot = this.slot(name);
    if (slot.inserted !== inserted) this.log.write("fault", name, inserted ? "inserted" : "pulled");
    slot.change({ inserted });
  }

  private install(plan: DevicePlan): void {
    const { name, address, attachment } = plan;
    const { controller, parent, phy, width } = attachment;
    const phys = Array.from({ length: width }, (_, index) => phy + index);
    const upstream = phys.map((index) =>
      parent === undefined ? this.c600.phy(controller, index) : this.workshop.expanderPhy(parent, index),
    );
    const slot = new Slot(
      plan,
      this.workshop.build(plan),
      parent === undefined ? undefined : this.slot(parent),
      upstream,
    );
    this.slots.set(name, slot);
    this.log.rename(address, name);
    if (plan.role === "second-port") this.slot(plan.disk).twin = slot;
    for (const fault of plan.faults) this.apply(name, fault, () => plan.place("faults"));
    slot.change({ inserted: true });
  }

  private apply(name: string, fault: Fault, place: () => string): void {
    const { hardware } = this.slot(name);
    try {
      hardware.inject(fault);
    } catch (error) {
      throw error instanceof RangeError ? new InputError(place(), `${fault.kind} on ${name}: ${error.message}`) : error;
    }
    this.log.write("fault", name, `injected ${fault.kind}`);
  }

  private release(): string[] {
    for (const slot of this.slots.values()) slot.change({ inserted: false });
    return this.workshop.media.splice(0).flatMap((medium) => medium.close()?.message ?? []);
  }

  private slot(name: string): Slot {
    const slot = this.slots.get(name);
    if (!slot) throw new RangeError(describeUnknown("device", name, [...this.slots.keys()]));
    return slot;
  }
}

function createClock(kind: LabOptions["clock"] = "virtual"): VirtualClock {
  if (kind === "virtual") return new VirtualClock();
  if (kind === "wall") return new WallClock();
  throw new RangeError(`a clock is "virtual" or "wall", not ${quote(kind)}`);
}
