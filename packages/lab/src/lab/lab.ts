import { type Logger, Random } from "@scil/sci-base";
import { DmaMemory, Host, type HostDevice } from "@scil/sci-host";
import { C600, type C600Options } from "@scil/scu-hw-model";
import type { Fault } from "../faults/schema.js";
import { describeUnknown } from "../input/suggest.js";
import { type LabOptions, Shelf } from "../shelf/shelf.js";
import type { ImageOpener } from "../shelf/workshop.js";
import type { Plan } from "../topology/plan.js";
import { LabDevice } from "./lab-device.js";

interface Simulation {
  readonly hardwareDelayMs: number | undefined;
  readonly remoteNodes: number | undefined;
}

/** A shelf of devices, the C600 that they are cabled to, and the stack that drives it. */
export class Lab {
  /** Every device of the topology, in its order, whether present or not. */
  readonly devices: readonly LabDevice[];
  /** What every layer reports. It costs nothing until someone subscribes. */
  readonly log: Logger;
  /** @internal For the scenario player, which drives the clock itself. */
  readonly parts: { readonly host: Host; readonly shelf: Shelf; readonly memory: DmaMemory };
  private readonly host: Host;
  private readonly shelf: Shelf;
  private readonly byName = new Map<string, LabDevice>();
  private readonly byCable = new Map<string, LabDevice>();
  private readonly byHandle = new WeakMap<HostDevice, LabDevice>();
  private closing: Promise<void> | undefined = undefined;

  private constructor(plan: Plan, openImage: ImageOpener, options: LabOptions, simulation: Simulation | undefined) {
    const memory = new DmaMemory();
    const interrupt = (controller: number, asserted: boolean): void => this.host.interrupt(controller, asserted);
    const timing = unsteadyTiming(options.seed ?? 0, simulation?.hardwareDelayMs);
    const machine = { dma: memory, interrupt, timing, remoteNodes: simulation?.remoteNodes };
    this.shelf = new Shelf(plan, openImage, (needs) => new C600({ ...needs, ...machine }), options);
    const { clock, log, c600 } = this.shelf;
    this.log = log;
    const addresses = new Map(plan.devices.map(({ name, address }) => [name, address]));
    for (const devicePlan of plan.devices) {
      const device = new LabDevice(devicePlan, this.shelf);
      const { controller, parent, phy, width } = devicePlan.attachment;
      this.byName.set(device.name, device);
      for (let index = phy; index < phy + width; index++)
        this.byCable.set(cableKey(controller, addresses.get(parent ?? ""), index), device);
    }
    this.devices = [...this.byName.values()];
    this.host = new Host({
      clock,
      log,
      memory,
      registers: c600,
      controllers: plan.controllers,
      quirks: plan.quirks,
      drivesClock: !simulation,
    });
    this.parts = { host: this.host, shelf: this.shelf, memory };
    this.host.onChange((found, change) => {
      const device = this.byHandle.get(found) ?? this.cabledAt(found);
      if (!device) return;
      this.byHandle.set(found, device);
      if (change === "added") log.rename(found.sasAddress, device.name);
      device.follow(found, change);
    });
  }

  /** @internal */
  static async open(plan: Plan, openImage: ImageOpener, options: LabOptions, simulation?: Simulation): Promise<Lab> {
    const lab = new Lab(plan, openImage, options, simulation);
    try {
      await lab.host.start();
    } catch (error) {
      lab.shelf.close();
      throw error;
    }
    return lab;
  }

  /** Throws a RangeError for a name that the topology does not have. */
  device(name: string): LabDevice {
    const device = this.byName.get(name);
    if (device) return device;
    const names = this.devices.map((candidate) => candidate.name);
    throw new RangeError(describeUnknown("device", name, names));
  }

  /** Pulls a device's cable, and resolves once the host has dealt with it. */
  async pull(name: string): Promise<void> {
    this.checkOpen();
    this.shelf.pull(name);
    await this.host.settled();
  }

  /** Puts a pulled device back, and resolves once the host has dealt with it. */
  async insert(name: string): Promise<void> {
    this.checkOpen();
    this.shelf.insert(name);
    await this.host.settled();
  }

  /** @internal */
  swap(one: string, other: string): void {
    this.shelf.swap(one, other);
    for (const [cable, { name }] of [...this.byCable]) {
      if (name === one || name === other) this.byCable.set(cable, this.device(name === one ? other : one));
    }
  }

  /** Adds a fault to a device, at once. Throws an InputError for one that is malformed, or does not fit the device. */
  inject(name: string, fault: Fault): void {
    this.checkOpen();
    this.shelf.inject(name, fault);
  }

  /** Takes every fault off a device, at once, and has the host look again for whatever it had given up on. */
  clear(name: string): void {
    this.checkOpen();
    this.shelf.clear(name);
    this.host.rescan();
  }

  /** Powers the controllers down, as a machine's sleep does. Commands, in flight or new, wait for `resume`. */
  async suspend(): Promise<void> {
    this.checkOpen();
    await this.host.suspend();
  }

  /** Resolves when the host has found the devices again. */
  async resume(): Promise<void> {
    this.checkOpen();
    await this.host.resume();
  }

  /** Resolves once the host has dealt with everything that has happened so far. */
  settled(): Promise<void> {
    return this.host.settled();
  }

  /** Hears of each device that comes or goes. Returns the function that ends the subscription. */
  onChange(listener: (device: LabDevice) => void): () => void {
    return this.host.onChange((found) => {
      const device = this.byHandle.get(found);
      if (device) listener(device);
    });
  }

  /**
   * Lets the commands in flight end, flushes the disks and closes their images. It may be called again.
   * Rejects with a FlushError if an image could not be made durable.
   */
  close(): Promise<void> {
    this.closing ??= this.host.stop().finally(() => this.shelf.close());
    return this.closing;
  }

  /** The host never sees the topology, so all that ties a device it finds to a name is the place of its cable. */
  private cabledAt({ controller, parent, phy }: HostDevice): LabDevice | undefined {
    return this.byCable.get(cableKey(controller, parent?.sasAddress, phy));
  }

  private checkOpen(): void {
    if (this.closing) throw new Error("the lab is closed");
  }
}

function unsteadyTiming(seed: number, mostMs: number | undefined): C600Options["timing"] {
  const random = new Random(seed);
  if (mostMs === undefined) return undefined;
  const delayMs = (): number => random.fraction() * mostMs;
  return { nodeCommandMs: delayMs, abortMs: delayMs, reorders: () => random.chance(0.5) };
}

function cableKey(controller: number, expander: string | undefined, phy: number): string {
  return `${controller}/${expander ?? ""}/${phy}`;
}
