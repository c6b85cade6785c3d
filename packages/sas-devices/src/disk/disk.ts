import type { Phy } from "@scil/sas-wire";
import type { DiskFault } from "../faults/disk-fault.js";
import type { DiskFaults } from "../faults/disk-faults.js";

/** What every kind of disk shows the world: a phy to plug in, and a way to break it. */
export abstract class Disk {
  /** @internal */
  protected constructor(
    readonly name: string,
    readonly phy: Phy,
    private readonly faults: DiskFaults,
  ) {}

  /** Adds a fault to those that the disk has. Throws a RangeError if it does not fit the disk. */
  inject(fault: DiskFault): void {
    this.faults.inject(fault);
  }

  /** Takes every fault away. */
  clear(): void {
    this.faults.clear();
  }
}
