import { buildTemperatureHistory, type TemperatureLimits } from "@scil/sas-wire";
import type { Clock } from "@scil/sci-base";
import type { Health } from "../disk/health.js";

export const TEMPERATURE_LIMITS: TemperatureLimits = {
  minOperatingCelsius: 0,
  maxOperatingCelsius: 60,
  minCelsius: -40,
  maxCelsius: 70,
};

const HISTORY_SAMPLES = 128;
const MINUTE_MS = 60_000;

/** A disk's temperature over time. It runs no timer: a change is dated to the reading that first sees it. */
export class Thermometer {
  intervalMinutes = 1;
  private readonly ring = new Array<number | undefined>(HISTORY_SAMPLES).fill(undefined);
  private newest = 0;
  private sampledAtMs: number;
  private lowestCelsius: number;
  private highestCelsius: number;

  constructor(
    private readonly health: Health,
    private readonly clock: Clock,
  ) {
    this.sampledAtMs = clock.nowMs;
    this.lowestCelsius = health.temperatureCelsius;
    this.highestCelsius = health.temperatureCelsius;
    this.ring[0] = health.temperatureCelsius;
  }

  read(): { celsius: number; lowestCelsius: number; highestCelsius: number } {
    const celsius = this.health.temperatureCelsius;
    const intervalMs = this.intervalMinutes * MINUTE_MS;
    const due = Math.floor((this.clock.nowMs - this.sampledAtMs) / intervalMs);
    const previous = this.ring[this.newest];
    for (let step = 1; step <= Math.min(due, HISTORY_SAMPLES); step++)
      this.ring[(this.newest + step) % HISTORY_SAMPLES] = previous;
    this.newest = (this.newest + due) % HISTORY_SAMPLES;
    this.sampledAtMs += due * intervalMs;
    this.ring[this.newest] = celsius;
    this.lowestCelsius = Math.min(this.lowestCelsius, celsius);
    this.highestCelsius = Math.max(this.highestCelsius, celsius);
    return { celsius, lowestCelsius: this.lowestCelsius, highestCelsius: this.highestCelsius };
  }

  /** A new interval starts a new history. */
  setInterval(minutes: number): void {
    this.intervalMinutes = minutes;
    this.ring.fill(undefined);
    this.newest = 0;
    this.sampledAtMs = this.clock.nowMs;
    this.read();
  }

  historyTable(): Uint8Array {
    this.read();
    const { intervalMinutes, ring, newest } = this;
    return buildTemperatureHistory({ intervalMinutes, ring, newest }, TEMPERATURE_LIMITS);
  }
}
