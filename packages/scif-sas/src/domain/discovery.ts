import type { Domain } from "./domain.js";

/** Compares a domain's devices with what is cabled to its port. */
export class Discovery {
  constructor(private readonly domain: Domain) {}

  start(): void {
    const { domain } = this;
    const { attached, phys, rate } = domain.port;
    const known = attached && domain.devices.get(attached.sasAddress);
    if (!known) domain.removeDevices();
    if (attached?.protocol && attached.protocol !== "smp") {
      const { protocol, sasAddress } = attached;
      const placement = { protocol, sasAddress, rate, width: phys.length, parent: undefined, phy: phys[0]?.index ?? 0 };
      const device = known ?? domain.addDevice(placement);
      device.machine.on.start(device);
    }
    this.devicesSettled();
  }

  devicesSettled(): void {
    if (this.domain.changing.size === 0) this.domain.machine.on.discoveryEnded(this.domain, "SUCCESS");
  }
}
