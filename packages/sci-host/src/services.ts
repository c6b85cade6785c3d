import type { Clock, Logger, Pool } from "@scil/sci-base";
import type { ClockDriver } from "./clock-driver.js";
import type { Command } from "./command.js";
import type { DeviceRegistry } from "./device/registry.js";

/** What the parts of one host share. */
export interface Services {
  readonly clock: Clock;
  readonly log: Logger;
  readonly driver: ClockDriver;
  readonly commands: Pool<Command>;
  readonly registry: DeviceRegistry;
}
