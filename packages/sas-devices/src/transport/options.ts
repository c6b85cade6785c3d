import type { LinkRate } from "@scil/sas-wire";
import type { Clock, Logger } from "@scil/sci-base";
import type { TransportFaults } from "../faults/transport-faults.js";

/** What a device's SSP or SATA end is made from. */
export interface TransportOptions {
  readonly name: string;
  readonly clock: Clock;
  readonly log: Logger;
  readonly maxRate: LinkRate;
  readonly latencyMs: number;
  readonly faults: TransportFaults;
}
