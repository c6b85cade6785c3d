import { Fifo } from "@scil/sci-base";
import type { Controller, RemoteDevice } from "@scil/scif-sas";
import { Nexus } from "./nexus/nexus.js";
import type { Services } from "./services.js";
import { Watchdog } from "./watchdog.js";

/** The host's side of one controller: its interrupt, its resets, and a nexus for each started device. */
export class Adapter {
  readonly nexuses = new Map<RemoteDevice, Nexus>();
  readonly watchdog: Watchdog;
  /** What the controller should be doing. It is restarted after a failure only if it should be running. */
  goal: "running" | "suspended" | "stopped" = "stopped";
  private readonly starved = new Fifo<Nexus>();
  private interruptAsserted = false;
  private interruptScheduled = false;
  private resetScheduled = false;

  constructor(
    readonly controller: Controller,
    readonly services: Services,
  ) {
    this.watchdog = new Watchdog(services.clock, services.log, () => [...this.nexuses.values()]);
  }

  /** Whether devices may still be on their way up. */
  get isDiscovering(): boolean {
    return this.resetScheduled || !this.controller.isSettled;
  }

  get isSettled(): boolean {
    if (this.isDiscovering) return false;
    for (const { machine, owedRescan } of this.nexuses.values()) {
      if (machine.state !== "RUNNING" && (machine.state !== "OFFLINE" || owedRescan)) return false;
    }
    return true;
  }

  /** Returns false if the silicon does not answer. */
  bringUp(): boolean {
    this.goal = "running";
    this.controller.reset();
    return this.controller.initialize() === "SUCCESS" && this.controller.start() === "SUCCESS";
  }

  shutDown(): void {
    this.goal = "stopped";
    if (this.controller.stop() !== "SUCCESS" && this.controller.state !== "STOPPED") this.controller.reset();
  }

  suspend(): void {
    if (this.goal !== "running") return;
    this.goal = "suspended";
    this.controller.suspend();
  }

  resume(): void {
    if (this.goal !== "suspended") return;
    this.goal = "running";
    if (this.controller.resume() !== "SUCCESS") this.bringUp();
  }

  rescan(): void {
    if (this.controller.state === "FAILED") this.resetSoon();
    this.controller.rescan();
    for (const nexus of [...this.nexuses.values()]) {
      nexus.owedRescan = nexus.machine.state !== "RUNNING";
      nexus.machine.on.rescan(nexus);
    }
  }

  resetSoon(): void {
    if (this.resetScheduled) return;
    this.resetScheduled = true;
    this.services.clock.defer(() => {
      this.resetScheduled = false;
      if (this.goal === "running") this.bringUp();
      else this.controller.reset();
    });
  }

  /** The handler runs later, as on a real machine, and never from inside the register write that raised the line. */
  setInterrupt(asserted: boolean): void {
    this.interruptAsserted = asserted;
    if (!asserted || this.interruptScheduled) return;
    this.interruptScheduled = true;
    this.services.clock.defer(this.serveInterrupt);
  }

  deviceStarted(remote: RemoteDevice): void {
    const nexus = new Nexus(this, remote);
    this.nexuses.set(remote, nexus);
    nexus.machine.on.start(nexus);
  }

  deviceStopped(remote: RemoteDevice): void {
    const nexus = this.nexuses.get(remote);
    this.nexuses.delete(remote);
    nexus?.machine.on.deviceStopped(nexus);
    if (this.nexuses.size === 0) this.watchdog.stop();
  }

  starve(nexus: Nexus): void {
    if (nexus.starved) return;
    nexus.starved = true;
    this.starved.push(nexus);
  }

  /** Offers a freed request to the devices that found none, in turn, so that a busy one cannot shut them out. */
  requestFreed(): void {
    for (let next = this.starved.shift(); next !== undefined; next = this.starved.shift()) {
      const before = next.active.length;
      next.starved = false;
      next.pump();
      if (next.starved || next.active.length > before) return;
    }
  }

  private readonly serveInterrupt = (): void => {
    this.interruptScheduled = false;
    if (this.interruptAsserted) this.controller.handleInterrupt();
  };
}
