import type { SasAddress } from "@scil/sas-wire";
import { type DomainState, StateMachine, type Status } from "@scil/sci-base";
import type { CorePort } from "@scil/scic-core";
import type { Controller } from "../controller/controller.js";
import { type Placement, RemoteDevice } from "../remote-device/remote-device.js";
import type { AffiliationClearing } from "../smp/clear-affiliations.js";
import { Discovery } from "./discovery.js";
import { type DomainEvents, domainStates } from "./states.js";

/** Everything that one port can reach. */
export class Domain {
  readonly name: string;
  /** @internal */
  readonly machine: StateMachine<Domain, DomainState, DomainEvents>;
  private readonly found = new Map<SasAddress, RemoteDevice>();
  /** What discovery has found, whether started or not. */
  readonly devices: ReadonlyMap<SasAddress, RemoteDevice> = this.found;
  /** @internal */
  readonly discovery: Discovery;
  /** @internal A change that no discovery has looked at yet. */
  changePending = false;
  /** @internal While the controller stops: the expanders whose affiliations are still to be cleared, and the work on one. */
  toClear: RemoteDevice[] = [];
  /** @internal */
  clearing: AffiliationClearing | undefined = undefined;
  /** @internal Devices that are starting or stopping. */
  readonly changing = new Set<RemoteDevice>();

  /** @internal */
  constructor(
    readonly controller: Controller,
    /** @internal */
    readonly port: CorePort,
  ) {
    this.name = `${controller.name}.domain${port.index}`;
    this.machine = new StateMachine<Domain, DomainState, DomainEvents>(domainStates, this, controller.platform.log);
    this.discovery = new Discovery(this);
  }

  /** Whether no change waits for discovery, and no device is starting or stopping. */
  get isSettled(): boolean {
    const { state } = this.machine;
    return (
      !this.changePending &&
      !this.discovery.followUp.running &&
      this.changing.size === 0 &&
      state !== "DISCOVERING" &&
      state !== "STOPPING"
    );
  }

  /** Brings the list of devices up to date. I/O to the devices that stay goes on meanwhile. */
  discover(): Status {
    return this.machine.on.discover(this);
  }

  /** @internal Has the next discovery read every phy, and try again what it had given up on. */
  forgetScans(): void {
    this.discovery.failedRuns = 0;
    for (const { expander } of this.devices.values()) {
      if (!expander) continue;
      expander.scannedAt = undefined;
      expander.releases.clear();
    }
  }

  /** @internal Ends all SMP work, and sends nothing more. */
  cancelActivities(): void {
    this.discovery.cancel();
    this.clearing?.cancel();
    this.clearing = undefined;
    this.toClear = [];
  }

  /** @internal */
  announceChange(): void {
    this.changePending = true;
    this.controller.user.domainChanged(this);
  }

  /** @internal */
  addDevice(placement: Placement): RemoteDevice {
    const device = new RemoteDevice(this, placement);
    this.found.set(placement.sasAddress, device);
    return device;
  }

  /** @internal */
  removeDevice(device: RemoteDevice): void {
    if (device.expander) {
      for (const child of [...this.devices.values()]) if (child.placement.parent === device) this.removeDevice(child);
    }
    if (this.devices.get(device.sasAddress) === device) this.found.delete(device.sasAddress);
    device.removed = true;
    device.machine.on.stop(device);
  }

  /** @internal */
  removeDevices(): void {
    for (const device of [...this.devices.values()]) this.removeDevice(device);
  }

  /** @internal */
  deviceSettled(device: RemoteDevice): void {
    this.changing.delete(device);
    if (this.changing.size === 0) this.machine.on.devicesSettled(this);
  }
}
