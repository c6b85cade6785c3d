import type { RemoteDevice } from "@scil/scif-sas";
import type { Adapter } from "../adapter.js";
import type { Nexus } from "../nexus/nexus.js";
import type { Identity } from "../nexus/probe.js";
import { DeviceQueue } from "./device-queue.js";
import { HostDevice } from "./host-device.js";

/** How long a missing device's commands wait for it to come back. */
const DEVICE_LOSS_MS = 2_000;
/** The wait goes on up to this long while its controller is still looking, or has found something in its place. */
const MAX_DEVICE_LOSS_MS = 90_000;
const LOSS_RECHECK_MS = 250;

/** Hears of each device that the host has found, or has given up on. */
export type ChangeListener = (device: HostDevice, change: "added" | "removed") => void;

interface Entry {
  readonly device: HostDevice;
  readonly queue: DeviceQueue;
}

/** Keeps one handle for each disk through flaps and resets, and never lets it lead to another disk. */
export class DeviceRegistry {
  readonly listeners = new Set<ChangeListener>();
  private readonly entries = new Map<string, Entry>();
  /** Each with the time at which it is given up, whatever its controller is doing. */
  private readonly missing = new Map<DeviceQueue, number>();

  get devices(): HostDevice[] {
    return [...this.entries.values()].map((entry) => entry.device);
  }

  get isSettled(): boolean {
    return this.missing.size === 0;
  }

  bind(nexus: Nexus, identity: Identity): void {
    const { remote } = nexus;
    const key = keyOf(remote);
    const known = this.entries.get(key);
    if (known && isSameDevice(known.device, identity, remote)) {
      if (identity.blocks > 0 || remote.isExpander) known.device.identity = identity;
      this.attach(known.queue, nexus);
      return;
    }
    if (known) {
      this.remove(key);
      // What was sent to the disk that used to be here must not be tried again on this one.
      nexus.releaseParked();
    }
    const queue = new DeviceQueue(nexus.adapter.services);
    const parent = remote.placement.parent && this.entries.get(keyOf(remote.placement.parent))?.device;
    const device = new HostDevice(queue, identity, remote, parent);
    this.entries.set(key, { device, queue });
    this.attach(queue, nexus);
    for (const listener of this.listeners) listener(device, "added");
  }

  unbind({ queue, adapter, remote }: Nexus): void {
    if (!queue || queue.gone) return;
    const { clock } = adapter.services;
    const key = keyOf(remote);
    const timer = clock.timer(() => {
      if (adapter.goal === "suspended") this.missing.delete(queue);
      else if (clock.nowMs < (this.missing.get(queue) ?? 0) && mayStillReturn(adapter, remote))
        timer.start(LOSS_RECHECK_MS);
      else this.remove(key);
    });
    queue.nexus = undefined;
    queue.lossTimer = timer;
    if (adapter.goal !== "suspended") this.awaitReturn(queue, clock.nowMs);
  }

  /** The time that a controller spends suspended does not count against its devices. */
  resumed(nowMs: number): void {
    for (const { queue } of this.entries.values()) if (!queue.nexus) this.awaitReturn(queue, nowMs);
  }

  private awaitReturn(queue: DeviceQueue, nowMs: number): void {
    this.missing.set(queue, nowMs + MAX_DEVICE_LOSS_MS);
    queue.lossTimer?.start(DEVICE_LOSS_MS);
  }

  removeAll(): void {
    for (const key of [...this.entries.keys()]) this.remove(key);
  }

  private attach(queue: DeviceQueue, nexus: Nexus): void {
    queue.lossTimer?.stop();
    this.missing.delete(queue);
    if (queue.nexus && queue.nexus !== nexus) queue.nexus.queue = undefined;
    queue.nexus = nexus;
    nexus.queue = queue;
  }

  private remove(key: string): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    this.missing.delete(entry.queue);
    entry.queue.close();
    for (const listener of this.listeners) listener(entry.device, "removed");
  }
}

function keyOf(remote: RemoteDevice): string {
  return `${remote.controller.index}:${remote.sasAddress}`;
}

function isSameDevice(device: HostDevice, identity: Identity, remote: RemoteDevice): boolean {
  const { parent, phy } = remote.placement;
  if (remote.isExpander) return device.type === "expander" && device.parent?.sasAddress === parent?.sasAddress;
  // The lowest phy of a wide link changes as its cables come and go, while a disk in a shelf has one slot.
  const samePlace = device.parent?.sasAddress === parent?.sasAddress && (!parent || device.phy === phy);
  return (
    samePlace && device.type === identity.type && device.model === identity.model && device.serial === identity.serial
  );
}

function mayStillReturn(adapter: Adapter, { sasAddress }: RemoteDevice): boolean {
  if (adapter.isDiscovering) return true;
  return [...adapter.nexuses.values()].some(
    (nexus) => nexus.remote.sasAddress === sasAddress && nexus.machine.state !== "OFFLINE",
  );
}
