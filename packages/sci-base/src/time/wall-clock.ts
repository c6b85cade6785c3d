import { inNextTurn } from "./next-turn.js";
import type { HeapEntry } from "./timer-heap.js";
import { VirtualClock } from "./virtual-clock.js";

/** After this much work in a row, sockets and signals get a turn. */
const WORK_PER_PASS = 256;
const PASSES_PER_TURN = 64;
/** The longest delay that setTimeout takes. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/**
 * A clock that follows real time and drives itself. `advance` and `runUntil` still skip ahead, which lets a stack
 * come up at once and then serve real clients.
 */
export class WallClock extends VirtualClock {
  private originMs = performance.now();
  private passScheduled = false;
  private passesInTurn = 0;
  private alarm: ReturnType<typeof setTimeout> | undefined = undefined;
  private alarmDueMs = Number.POSITIVE_INFINITY;

  constructor() {
    super();
    this.onWork = (): void => {
      if (this.passScheduled) return;
      this.readTime();
      this.passScheduled = true;
      queueMicrotask(this.runPass);
    };
  }

  /** Time is read once for a batch of work, because reading it costs as much as a layer of the stack. */
  override get nowMs(): number {
    if (!this.passScheduled) this.readTime();
    return this.timeMs;
  }

  /** @internal */
  protected override skipTo(timeMs: number): void {
    if (timeMs <= this.timeMs) return;
    this.originMs = Math.min(this.originMs, performance.now() - timeMs);
    this.timeMs = timeMs;
    this.alarmDueMs = Number.POSITIVE_INFINITY;
    this.onWork?.();
  }

  /** @internal */
  protected override cancel(entry: HeapEntry): void {
    super.cancel(entry);
    // An alarm for nothing would keep the process alive.
    if (this.timers.size === 0) this.setAlarm();
  }

  private readTime(): void {
    this.timeMs = Math.max(this.timeMs, performance.now() - this.originMs);
  }

  private readonly runPass = (): void => {
    try {
      do this.runDeferred(WORK_PER_PASS);
      while (!this.hasDeferredWork && this.fireNextTimer(this.timeMs));
    } finally {
      this.passScheduled = false;
    }
    if (this.hasDeferredWork || ++this.passesInTurn >= PASSES_PER_TURN) this.yieldTurn();
    else this.setAlarm();
  };

  private yieldTurn(): void {
    this.passScheduled = true;
    this.passesInTurn = 0;
    inNextTurn(() => {
      this.readTime();
      this.fireNextTimer(this.timeMs);
      this.runPass();
    });
  }

  private setAlarm(): void {
    const dueMs = this.timers.first?.dueMs;
    if (dueMs !== undefined && dueMs >= this.alarmDueMs) return;
    clearTimeout(this.alarm);
    this.alarmDueMs = dueMs ?? Number.POSITIVE_INFINITY;
    if (dueMs === undefined) return;
    const ring = (): void => {
      this.alarmDueMs = Number.POSITIVE_INFINITY;
      this.onWork?.();
    };
    this.alarm = setTimeout(ring, Math.min(Math.ceil(dueMs - this.timeMs), MAX_TIMEOUT_MS));
  }
}
