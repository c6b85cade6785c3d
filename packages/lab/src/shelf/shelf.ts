import type { Medium } from "@scil/sas-devices";
import type { Phy } from "@scil/sas-wire";
import { type Clock, type LogEntry, Logger, type LogKind, Random, VirtualClock, WallClock } from "@scil/sci-base";
import type { C600 } from "@scil/scu-hw-model";
import { type Fault, faultSchema } from "../faults/schema.js";
import { InputError, quote } from "../input/input-error.js";
import { objectSource } from "../input/source.js";
import { describeUnknown } from "../input/suggest.js";
import { validate } from "../input/validate.js";
import type { DevicePlan, Plan } from "../topology/plan.js";
import { buildDevice, type Device, type ImageOpener } from "./build-device.js";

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
export interface ShelfDevice extends Pick<DevicePlan, "name" | "type" | "serial"> {
  /** Whether its cables are in. */
  readonly inserted: boolean;
}

/** Everything has closed, but some writes may not have reached their image. */
export class FlushError extends Error {
  override readonly name = "FlushError";
}

interface Slot {
  readonly plan: DevicePlan;
  readonly device: Device;
  readonly upstream: Phy;
}

/** The devices of a topology, with their media and their cables, and no driver. */
export class Shelf {
  readonly clock: VirtualClock;
  /** What every layer reports. It costs nothing until someone subscribes. */
  readonly log: Logger;
  readonly c600: C600;
  private readonly slots = new Map<string, Slot>();
  private readonly media: Medium[] = [];

  /** @internal If one device cannot be built, the media of those before it are closed again. */
  constructor(plan: Plan, openImage: ImageOpener, createAdapter: AdapterFactory, options: LabOptions) {
    const random = new Random(options.seed ?? 0);
    const clock = createClock(options.clock);
    const log = new Logger(clock);
    this.clock = clock;
    this.log = log;
    if (options.onLog) log.subscribe(options.onLog, options.logKinds);
    this.c600 = createAdapter({ clock, log, controllers: plan.controllers });
    try {
      for (const devicePlan of plan.devices) {
        const { controller, phy } = devicePlan.attachment;
        const device = buildDevice(devicePlan, { clock, log, random: random.fork(), openImage, media: this.media });
        this.slots.set(devicePlan.name, { plan: devicePlan, device, upstream: this.c600.phy(controller, phy) });
        for (const fault of devicePlan.faults) this.apply(devicePlan.name, fault, () => devicePlan.place("faults"));
        this.insert(devicePlan.name);
      }
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /** In the topology's order. */
  get devices(): ShelfDevice[] {
    return [...this.slots.values()].map(({ plan: { name, type, serial }, upstream }) => {
      return { name, type, serial, inserted: upstream.plugged };
    });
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

  /** Adds a fault to a device. Throws an InputError for one that is malformed, or does not fit the device. */
  inject(name: string, fault: Fault): void {
    this.apply(name, validate(faultSchema, objectSource("fault", fault)), () => "fault");
  }

  /** Takes every fault off a device. */
  clear(name: string): void {
    this.slot(name).device.clear();
    this.log.write("fault", name, "faults cleared");
  }

  /** Pulls every device and closes every medium, even if one fails. Throws a FlushError then. */
  close(): void {
    const failures = this.release();
    if (failures.length > 0) throw new FlushError(failures.join("; "));
  }

  private apply(name: string, fault: Fault, place: () => string): void {
    const { device } = this.slot(name);
    try {
      device.inject(fault);
    } catch (error) {
      throw error instanceof RangeError ? new InputError(place(), `${fault.kind} on ${name}: ${error.message}`) : error;
    }
    this.log.write("fault", name, `injected ${fault.kind}`);
  }

  private release(): string[] {
    for (const name of this.slots.keys()) this.pull(name);
    return this.media.splice(0).flatMap((medium) => medium.close()?.message ?? []);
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
