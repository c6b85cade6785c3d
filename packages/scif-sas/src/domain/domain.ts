import type { SasAddress } from "@scil/sas-wire";
import { type DomainState, StateMachine, type Status } from "@scil/sci-base";
import type { CorePort } from "@scil/scic-core";
import type { Controller } from "../controller/controller.js";
import { type Placement, RemoteDevice } from "../remote-device/remote-device.js";
import { Discovery } from "./discovery.js";
import { type DomainEvents, domainStates } from "./states.js";

/** Everything that one port can reach. */
export class Domain {
  readonly name: string;
  readonly machine: StateMachine<Domain, DomainState, DomainEvents>;
  readonly devices = new Map<SasAddress, RemoteDevice>();
  readonly discovery: Discovery;
  /** A change that no discovery has looked at yet. */
  changePending = false;
  /** Devices that are starting or stopping. */
  readonly changing = new Set<RemoteDevice>();

  constructor(
    readonly controller: Controller,
    readonly port: CorePort,
  ) {
    this.name = `${controller.name}.domain${port.index}`;
    this.machine = new StateMachine<Domain, DomainState, DomainEvents>(domainStates, this, controller.platform.log);
    this.discovery = new Discovery(this);
  }

  get isSettled(): boolean {
    const { state } = this.machine;
    return !this.changePending && this.changing.size === 0 && state !== "DISCOVERING" && state !== "STOPPING";
  }

  /** Brings the list of devices up to date. I/O to the devices that stay goes on meanwhile. */
  discover(): Status {
    return this.machine.on.discover(this);
  }

  /** @internal */
  announceChange(): void {
    this.changePending = true;
    this.controller.user.domainChanged(this);
  }

  /** @internal */
  addDevice(placement: Placement): RemoteDevice {
    const device = new RemoteDevice(this, placement);
    this.devices.set(placement.sasAddress, device);
    return device;
  }

  /** @internal */
  removeDevice(device: RemoteDevice): void {
    if (this.devices.get(device.sasAddress) === device) this.devices.delete(device.sasAddress);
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
