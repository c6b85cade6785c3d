import type { Timer } from "@scil/sci-base";
import { coalescingCount, coalescingTimeoutUs, Interrupt, Smu } from "../abi/smu-registers.js";
import type { Controller } from "../controller/controller.js";
import type { CompletionQueue } from "./completion-queue.js";

const ALL_MASKED = 0xffffffff;

/** Interrupt status, mask and coalescing. Status latches while masked. */
export class InterruptLine {
  mask = ALL_MASKED;
  private latched = false;
  private asserted = false;
  private readonly coalescingTimer: Timer;

  constructor(
    private readonly controller: Controller,
    private readonly completions: CompletionQueue,
    private readonly setLevel: (asserted: boolean) => void,
  ) {
    this.coalescingTimer = controller.clock.timer(() => {
      this.latch();
      this.drive();
    });
  }

  get status(): number {
    return this.latched ? Interrupt.COMPLETION : 0;
  }

  acknowledge(bits: number): void {
    if (bits & Interrupt.COMPLETION) this.latched = false;
    this.registerWritten();
  }

  /** Unmasking looks at the queue again: that is how a driver catches an entry that came while it was acknowledging. */
  setMask(mask: number): void {
    const unmasks = (this.mask & ~mask & Interrupt.COMPLETION) !== 0;
    this.mask = mask;
    if (unmasks) this.latch();
    this.registerWritten();
  }

  /** Raises the interrupt for the entries of a batch, now or when enough have gathered. */
  endBatch(): void {
    if (this.completions.unannounced > 0) {
      const coalescing = this.controller.smu.get(Smu.COALESCING);
      if (this.completions.unannounced >= coalescingCount(coalescing)) this.latch();
      else if (!this.coalescingTimer.running) {
        const timeoutUs = coalescingTimeoutUs(coalescing);
        if (timeoutUs > 0) this.coalescingTimer.start(timeoutUs / 1000);
      }
    }
    this.drive();
  }

  reset(): void {
    this.mask = ALL_MASKED;
    this.latched = false;
    this.stopCoalescing();
    this.drive();
  }

  private get level(): boolean {
    return this.latched && (this.mask & Interrupt.COMPLETION) === 0;
  }

  private latch(): void {
    this.stopCoalescing();
    if (!this.completions.empty) this.latched = true;
  }

  private stopCoalescing(): void {
    this.completions.unannounced = 0;
    if (this.coalescingTimer.running) this.coalescingTimer.stop();
  }

  /** The line falls at once, but rises only after the write has returned, so that a driver is never re-entered. */
  private registerWritten(): void {
    if (!this.level) this.drive();
    else if (!this.asserted) this.controller.wake();
  }

  private drive(): void {
    if (this.asserted === this.level) return;
    this.asserted = this.level;
    this.setLevel(this.asserted);
  }
}
