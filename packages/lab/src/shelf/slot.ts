import type { Phy } from "@scil/sas-wire";
import type { Fault } from "../faults/schema.js";
import type { DevicePlan } from "../topology/plan.js";

/** A device as the shelf handles it, whatever its kind. */
export interface Hardware {
  /** The phys of its link to its parent. */
  readonly uplink: readonly Phy[];
  /** Throws a RangeError for a fault that does not fit. */
  inject(fault: Fault): void;
  clear(): void;
}

/** A device's place: its cables are in while it is inserted and its bay has power. */
export class Slot {
  inserted = false;
  powered = true;
  /** The slot of its second port, which comes and goes with it. */
  twin: Slot | undefined = undefined;

  constructor(
    readonly plan: DevicePlan,
    readonly hardware: Hardware,
    readonly parent: Slot | undefined,
    private upstream: readonly Phy[],
  ) {}

  /** Whether cables lead all the way to a controller. */
  get connected(): boolean {
    return this.inserted && this.powered && (this.parent?.connected ?? true);
  }

  /** Each takes the other's cables, and stays in or out as it was. */
  swapWith(other: Slot): void {
    for (const phy of [...this.upstream, ...other.upstream]) phy.unplug();
    [this.upstream, other.upstream] = [other.upstream, this.upstream];
    for (const slot of [this, other]) slot.change({ inserted: slot.inserted });
  }

  change(state: { inserted: boolean } | { powered: boolean }): void {
    Object.assign(this, state);
    for (const [index, phy] of this.upstream.entries()) {
      const own = this.hardware.uplink[index];
      if (!(this.inserted && this.powered)) phy.unplug();
      else if (own && !phy.plugged) phy.plug(own);
    }
    this.twin?.change(state);
  }
}
