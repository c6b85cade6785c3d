import type { Clock } from "@scil/sci-base";

const HOUR_MS = 3_600_000;

/** What a disk thinks of itself, whichever command set it is asked in. */
export class Health {
  predictsFailure = false;
  readonly temperatureCelsius = 35;

  constructor(private readonly clock: Clock) {}

  get powerOnHours(): number {
    return Math.floor(this.clock.nowMs / HOUR_MS);
  }
}
