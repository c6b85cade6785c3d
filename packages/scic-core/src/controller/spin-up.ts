import type { Clock, Timer } from "@scil/sci-base";
import type { CorePhy } from "../phy/phy.js";

const GRANT_INTERVAL_MS = 500;

/** Staggered spin-up: a few disks may start their motors in each interval, the lowest phy first. */
export class SpinUpControl {
  private readonly waiting = new Set<CorePhy>();
  private readonly interval: Timer;
  private granted = 0;

  constructor(
    clock: Clock,
    private readonly grantsPerInterval: number,
    private readonly phys: readonly CorePhy[],
  ) {
    this.interval = clock.timer(() => {
      this.granted = 0;
      this.serve();
    });
  }

  request(phy: CorePhy): void {
    this.waiting.add(phy);
    this.serve();
  }

  withdraw(phy: CorePhy): void {
    this.waiting.delete(phy);
  }

  stop(): void {
    this.interval.stop();
    this.granted = 0;
  }

  private serve(): void {
    for (const phy of this.phys) {
      if (!this.waiting.has(phy)) continue;
      // A second link to a disk that already turns draws no more current.
      const turning = this.phys.some((other) => other.isReady && other.leadsToSameDeviceAs(phy));
      if (!turning && this.granted >= this.grantsPerInterval) continue;
      if (!turning && this.granted++ === 0) this.interval.start(GRANT_INTERVAL_MS);
      phy.machine.on.powerGranted(phy);
    }
  }
}
