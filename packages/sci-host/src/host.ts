import { buildSynchronizeCacheCdb } from "@scil/sas-wire";
import { type Logger, type VirtualClock, WallClock } from "@scil/sci-base";
import {
  type ControllerConfiguration,
  type ControllerUsage,
  type FrameworkUser,
  Library,
  type Platform,
  type Quirks,
} from "@scil/scif-sas";
import { Adapter } from "./adapter.js";
import { ClockDriver } from "./clock-driver.js";
import { createCommandPool } from "./command.js";
import type { HostDevice } from "./device/host-device.js";
import { type ChangeListener, DeviceRegistry } from "./device/registry.js";
import type { Services } from "./services.js";

/** The machine that a host runs on, and how its controllers are set up. */
export interface HostOptions extends Pick<Platform, "memory" | "registers"> {
  /** A virtual clock is driven by the host, whenever a command or one of its promises is waiting. */
  readonly clock: VirtualClock;
  readonly log: Logger;
  /** How many controllers the C600 has, or how each is configured. The default is 1. */
  readonly controllers?: 1 | 2 | readonly Partial<ControllerConfiguration>[] | undefined;
  /** Habits of real adapters that the translation for SATA disks takes on. */
  readonly quirks?: Quirks | undefined;
  /** With false, a virtual clock moves only when its owner moves it. */
  readonly drivesClock?: boolean | undefined;
}

/** Nothing in the stack takes this long, unless a fault keeps starting it over. */
const SETTLE_LIMIT_MS = 600_000;
const SETTLE_POLL_MS = 10;

/** The OS-specific driver: it brings a C600 up, keeps handles for its devices, and sees every command to an end. */
export class Host {
  private readonly clock: VirtualClock;
  private readonly services: Services;
  private readonly adapters: readonly Adapter[];

  constructor({ clock, log, memory, registers, controllers = 1, quirks, drivesClock = true }: HostOptions) {
    const commands = createCommandPool();
    this.clock = clock;
    const driver = new ClockDriver(clock, () => commands.inUse > 0, drivesClock && !(clock instanceof WallClock));
    this.services = { clock, log, driver, commands, registry: new DeviceRegistry() };
    const configurations = (
      typeof controllers === "number" ? Array.from({ length: controllers }, () => ({})) : controllers
    ).map((configuration, index) => ({ sasAddress: `5fc1100000c600${index}0`, ...configuration }));
    const library = new Library({ clock, log, memory, registers }, configurations, { ...this.frameworkUser(), quirks });
    this.adapters = library.controllers.map((controller) => new Adapter(controller, this.services));
  }

  /** In the order they were found. */
  get devices(): readonly HostDevice[] {
    return this.services.registry.devices;
  }

  /** Whether no device is coming, going or being recovered. */
  get isSettled(): boolean {
    return this.services.registry.isSettled && this.adapters.every((adapter) => adapter.isSettled);
  }

  /** What is in use, for finding leaks. All are 0 while no command is outstanding and the host is settled. */
  get usage(): ControllerUsage & { readonly commands: number } {
    const total = (key: keyof ControllerUsage): number =>
      this.adapters.reduce((sum, { controller }) => sum + controller.usage[key], 0);
    return {
      commands: this.services.commands.inUse,
      requests: total("requests"),
      tags: total("tags"),
      orphanedNodes: total("orphanedNodes"),
    };
  }

  /** Returns the function that ends the subscription. */
  onChange(listener: ChangeListener): () => void {
    this.services.registry.listeners.add(listener);
    return () => this.services.registry.listeners.delete(listener);
  }

  /** Wire this to the controllers' interrupt lines. */
  interrupt(controller: number, asserted: boolean): void {
    this.adapters[controller]?.setInterrupt(asserted);
  }

  /** Resolves when discovery is done. It skips over the waits, even on the wall clock. */
  async start(): Promise<void> {
    for (const adapter of this.adapters) {
      if (!adapter.bringUp()) throw new Error(`controller ${adapter.controller.index} does not answer`);
    }
    this.clock.runUntil(() => this.isSettled, SETTLE_LIMIT_MS);
  }

  /** Resolves once the host has dealt with what has happened, and at the latest after ten minutes of its clock. */
  settled(): Promise<void> {
    const limitMs = this.clock.nowMs + SETTLE_LIMIT_MS;
    const release = this.services.driver.hold();
    return new Promise((resolve) => {
      // Twice in a row, because a change on a cable takes a moment to reach the driver.
      let calm = 0;
      const poll = this.clock.timer(() => {
        calm = this.isSettled ? calm + 1 : 0;
        if (calm < 2 && this.clock.nowMs < limitMs) {
          poll.start(SETTLE_POLL_MS);
          return;
        }
        release();
        resolve();
      });
      poll.start(SETTLE_POLL_MS);
    });
  }

  /** Powers the controllers down. Handles stay valid, and their commands, in flight or new, wait for `resume`. */
  suspend(): Promise<void> {
    for (const adapter of this.adapters) adapter.suspend();
    return this.settled();
  }

  /** Resolves when the devices have been found again. */
  resume(): Promise<void> {
    this.wakeControllers();
    return this.settled();
  }

  /** Tries again the controllers, links and devices that were given up on. */
  rescan(): void {
    for (const adapter of this.adapters) adapter.rescan();
  }

  /** Lets the commands in flight end, flushes every disk, and stops the controllers. It skips over the waits. */
  async stop(): Promise<void> {
    const { commands, registry } = this.services;
    const drain = (): boolean => this.clock.runUntil(() => commands.inUse === 0, SETTLE_LIMIT_MS);
    this.wakeControllers();
    drain();
    for (const device of this.devices) {
      if (device.blocks > 0)
        device.submit({ cdb: buildSynchronizeCacheCdb(), direction: "none", data: new Uint8Array(0), done() {} });
    }
    drain();
    for (const adapter of this.adapters) adapter.shutDown();
    this.clock.runUntil(() => this.adapters.every((adapter) => !adapter.isDiscovering), SETTLE_LIMIT_MS);
    registry.removeAll();
  }

  private wakeControllers(): void {
    if (this.adapters.some((adapter) => adapter.goal === "suspended")) this.services.registry.resumed(this.clock.nowMs);
    for (const adapter of this.adapters) adapter.resume();
  }

  private frameworkUser(): FrameworkUser {
    const adapterOf = ({ index }: { index: number }): Adapter | undefined => this.adapters[index];
    return {
      controllerFailed: (controller, phase): void => {
        // Silicon that fails while it is being initialized would only fail again.
        if (phase === "running") adapterOf(controller)?.resetSoon();
        else this.services.log.write("problem", controller.name, "the controller does not come out of reset");
      },
      domainChanged: (domain) => this.clock.defer(() => domain.discover()),
      deviceStarted: (remote) => adapterOf(remote.controller)?.deviceStarted(remote),
      deviceStopped: (remote) => adapterOf(remote.controller)?.deviceStopped(remote),
      deviceReady: (remote) => adapterOf(remote.controller)?.nexuses.get(remote)?.pump(),
      deviceNeedsReset: (remote) => {
        // Later, so that the command which failed is heard of first.
        this.clock.defer(() => {
          const nexus = adapterOf(remote.controller)?.nexuses.get(remote);
          if (remote.needsReset) nexus?.machine.on.needsReset(nexus);
        });
      },
    };
  }
}
