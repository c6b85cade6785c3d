import { type Phy, Reservations, type SasAddress } from "@scil/sas-wire";
import type { SasProfile } from "../clone/profile.js";
import { Disk } from "../disk/disk.js";
import { checkAddress, type DiskOptions, latencyOf } from "../disk/options.js";
import { DiskFaults } from "../faults/disk-faults.js";
import { TransportFaults } from "../faults/transport-faults.js";
import { SspTarget } from "../ssp/ssp-target.js";
import { DiskServer } from "./disk-server.js";

/** What a SAS disk is made from. */
export interface SasDiskOptions extends DiskOptions {
  /** The address of its port. */
  readonly sasAddress: SasAddress;
  /** The address of a second port, to the same logical unit. */
  readonly secondAddress?: SasAddress | undefined;
  /** The name of its logical unit, as 16 hexadecimal digits; by default, the same as `sasAddress`. */
  readonly wwn?: string | undefined;
  /** Makes it like a real drive. */
  readonly profile?: SasProfile | undefined;
}

/** A SAS disk. Plug its phy into a controller's or an expander's; it is ready once that sends NOTIFY (ENABLE SPINUP). */
export class SasDisk extends Disk {
  /** The phy of the second port, if it has one. */
  readonly secondPhy: Phy | undefined;

  constructor(options: SasDiskOptions) {
    const { name, clock, log } = options;
    const address = checkAddress(name, "sasAddress", options.sasAddress);
    const second = options.secondAddress && checkAddress(name, "secondAddress", options.secondAddress);
    const reservations = new Reservations({
      raise: (nexus, attention) => target.raise(nexus, attention),
      abortTasks: (nexus) => target.abortTasks(nexus),
    });
    const unit = new DiskServer(options, () => target.ports, reservations);
    const faults = new TransportFaults(options);
    const target: SspTarget = new SspTarget(unit, {
      name,
      clock,
      log,
      maxRate: unit.maxRate,
      faults,
      latencyMs: latencyOf(options),
    });
    const losePower = (): void => {
      unit.losePower();
      target.powerOn();
    };
    const { store, health } = unit;
    super(name, target.addPort(address).phy, new DiskFaults("SAS", { store, health, losePower }, faults));
    this.secondPhy = second ? target.addPort(second).phy : undefined;
  }
}
