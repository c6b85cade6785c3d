import type { Clock } from "@scil/sci-base";
import type { DriveProfile } from "../clone/profile.js";
import type { AttributeFault } from "../faults/disk-fault.js";
import type { BlockStore } from "./block-store.js";
import { SelfTests } from "./self-tests.js";

const HOUR_MS = 3_600_000;
const NORMAL_CELSIUS = 35;

/** What faults have laid over a disk's own health. */
interface Overrides {
  failing?: true;
  celsius?: number;
  /** The power-on hours at time 0 of the clock. */
  hoursAtStart?: number;
}

/** What a disk thinks of itself, whichever command set it is asked in. */
export class Health {
  overrides: Overrides = {};
  /** By the attribute's ID. Only a SATA disk has any. */
  readonly attributeOverrides = new Map<number, AttributeFault>();
  readonly selfTests: SelfTests;
  /** Since the disk was made. */
  powerLosses = 0;

  constructor(
    private readonly clock: Clock,
    store: BlockStore,
    private readonly profile: DriveProfile = {},
  ) {
    this.selfTests = new SelfTests(clock, store, this, profile.selfTests ?? []);
  }

  get predictsFailure(): boolean {
    return this.overrides.failing ?? this.profile.failing ?? false;
  }

  get temperatureCelsius(): number {
    return this.overrides.celsius ?? this.profile.temperatureCelsius ?? NORMAL_CELSIUS;
  }

  get powerCycles(): number {
    return (this.profile.powerCycles ?? 1) + this.powerLosses;
  }

  get powerOnHours(): number {
    return Math.floor((this.overrides.hoursAtStart ?? this.profile.powerOnHours ?? 0) + this.clock.nowMs / HOUR_MS);
  }

  setPowerOnHours(hours: number): void {
    // Half an hour in, so that rounding cannot show the hour before.
    this.overrides.hoursAtStart = hours + 0.5 - this.clock.nowMs / HOUR_MS;
  }

  losePower(): void {
    this.selfTests.stop("interrupted");
    this.powerLosses++;
  }

  clearFaults(): void {
    this.overrides = {};
    this.attributeOverrides.clear();
  }
}
