import type { LinkRate, Phy, SasAddress } from "@scil/sas-wire";
import type { Clock, Logger, Random } from "@scil/sci-base";
import { checkAddress } from "../disk/options.js";
import type { ExpanderFault } from "./expander-faults.js";
import { Fabric } from "./fabric.js";

/** What an expander is made from. */
export interface ExpanderOptions {
  readonly name: string;
  readonly clock: Clock;
  readonly log: Logger;
  readonly random: Random;
  /** Its last byte must be 0. The STP bridges of its phys take the addresses that follow it. */
  readonly sasAddress: SasAddress;
  /** Up to 254. */
  readonly phyCount: number;
  /** The phys that lead towards the host, which route subtractively. The others route by table. */
  readonly upstreamPhys: readonly number[];
  /** The phy of a device inside the expander, such as its enclosure processor. */
  readonly virtualPhy?: number | undefined;
  /** Leaves the route tables, of this many entries for each phy, to the host. By default the expander fills its own. */
  readonly routeIndexes?: number | undefined;
  /** The fastest rate of its phys; 6 Gb/s by default. */
  readonly linkRate?: LinkRate | undefined;
  /** How long a phy is down when it is reset. The default is 1. */
  readonly linkResetMs?: number | undefined;
}

/** What is at the far end of an expander's phy. */
export interface Attached {
  /** For a SATA device, that of its STP bridge. */
  readonly sasAddress: SasAddress;
  readonly phy: number;
  readonly sata: boolean;
}

const MAX_PHYS = 254;

/** A SAS-2 expander: it routes connections by its tables, bridges STP to SATA, and answers SMP. */
export class Expander {
  readonly name: string;
  readonly sasAddress: SasAddress;
  readonly phys: readonly Phy[];
  private readonly fabric: Fabric;

  constructor(options: ExpanderOptions) {
    const { name, phyCount } = options;
    this.name = name;
    this.sasAddress = checkAddress(name, "sasAddress", options.sasAddress);
    if (!this.sasAddress.endsWith("00")) throw new RangeError(`${name}: an expander's address ends in 00`);
    if (!Number.isInteger(phyCount) || phyCount < 1 || phyCount > MAX_PHYS) {
      throw new RangeError(`${name}: an expander has 1 to ${MAX_PHYS} phys, not ${phyCount}`);
    }
    this.fabric = new Fabric({ ...options, sasAddress: this.sasAddress });
    this.phys = this.fabric.phys.map((phy) => phy.cable);
  }

  /** What is linked to a phy now; undefined while its link is down. */
  attached(phy: number): Attached | undefined {
    return this.fabric.phys[phy]?.attached;
  }

  /** Adds a fault to those that the expander has. Throws a RangeError if it does not fit. */
  inject(fault: ExpanderFault): void {
    this.fabric.faults.inject(fault);
  }

  /** Takes every fault away. The error counters keep their counts. */
  clear(): void {
    this.fabric.faults.clear();
  }
}
