import type { VirtualClock } from "@scil/sci-base";
import { Violated } from "./violation.js";

/** No stack needs this many pieces of work with time standing still. */
const LIVELOCK_WORK = 1_000_000;

/** Drives a virtual clock by hand, so that nothing outside the seed decides the order of events. */
export class Timeline {
  private readonly startMs: number;
  private violation: Violated | undefined = undefined;

  constructor(private readonly clock: VirtualClock) {
    this.startMs = clock.nowMs;
  }

  get elapsedMs(): number {
    return this.clock.nowMs - this.startMs;
  }

  /** For a callback from the stack, which must not throw. The run ends as soon as the stack returns. */
  report(rule: Violated["rule"], text: string): void {
    this.violation ??= new Violated(rule, text);
  }

  after(delayMs: number, work: () => void): void {
    this.clock.timer(work).start(delayMs);
  }

  advance(durationMs: number): void {
    if (durationMs <= 0) return;
    let over = false;
    this.after(durationMs, () => {
      over = true;
    });
    this.runUntil(() => over, Infinity);
  }

  /** Returns false if the condition does not hold within the limit. */
  runUntil(condition: () => boolean, limitMs: number): boolean {
    const deadlineMs = this.clock.nowMs + limitMs;
    let timersInOneInstant = 0;
    for (;;) {
      const before = this.clock.nowMs;
      this.clock.runDeferred(LIVELOCK_WORK);
      if (this.violation) throw this.violation;
      if (this.clock.hasDeferredWork || timersInOneInstant > LIVELOCK_WORK)
        throw new Violated("progress", "the stack spins while no time passes");
      if (condition()) return true;
      if (!this.clock.fireNextTimer(deadlineMs)) return false;
      timersInOneInstant = this.clock.nowMs === before ? timersInOneInstant + 1 : 0;
    }
  }
}
