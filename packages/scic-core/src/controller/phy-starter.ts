import type { Clock, Timer } from "@scil/sci-base";
import type { CorePhy } from "../phy/phy.js";

const PHY_START_GAP_MS = 100;

/** Starts phys one at a time: the next when a link comes up, or after a gap in which none did. */
export class PhyStarter {
  private readonly gap: Timer;
  private waiting: CorePhy[] = [];

  constructor(
    clock: Clock,
    private readonly onDone: () => void,
  ) {
    this.gap = clock.timer(() => this.startNext());
  }

  get busy(): boolean {
    return this.gap.running;
  }

  start(phys: readonly CorePhy[]): void {
    this.waiting = [...phys];
    this.startNext();
  }

  linkCameUp(): void {
    if (this.waiting.length > 0) this.startNext();
  }

  stop(): void {
    this.waiting = [];
    this.gap.stop();
  }

  private startNext(): void {
    const phy = this.waiting.shift();
    if (!phy) {
      this.onDone();
      return;
    }
    this.gap.start(PHY_START_GAP_MS);
    phy.machine.on.start(phy);
  }
}
