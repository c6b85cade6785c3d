import { Fifo } from "../fifo.js";
import type { Clock, Timer } from "./clock.js";
import { type HeapEntry, TimerHeap } from "./timer-heap.js";

/** A clock that moves only when told to, straight from one timer to the next. */
export class VirtualClock implements Clock {
  /** Called whenever work is deferred or a timer started, for whoever drives the clock. */
  onWork: (() => void) | undefined = undefined;
  /** @internal */
  protected timeMs = 0;
  /** @internal */
  protected readonly timers = new TimerHeap();
  private readonly deferred = new Fifo<() => void>();
  private startCount = 0;

  get nowMs(): number {
    return this.timeMs;
  }

  /** For finding leaks: 0 once everything has stopped. */
  get runningTimers(): number {
    return this.timers.size;
  }

  get hasDeferredWork(): boolean {
    return this.deferred.length > 0;
  }

  timer(onExpiry: () => void): Timer {
    const entry: HeapEntry = { dueMs: 0, order: 0, slot: -1, onExpiry };
    return {
      get running(): boolean {
        return entry.slot >= 0;
      },
      start: (delayMs: number): void => {
        this.timers.remove(entry);
        entry.dueMs = this.nowMs + delayMs;
        entry.order = this.startCount++;
        this.timers.add(entry);
        this.onWork?.();
      },
      stop: (): void => this.cancel(entry),
    };
  }

  defer(work: () => void): void {
    this.deferred.push(work);
    this.onWork?.();
  }

  /** Runs deferred work, and what that defers, up to `limit` pieces. Time stands still. */
  runDeferred(limit: number = Number.POSITIVE_INFINITY): void {
    for (let count = 0; count < limit; count++) {
      const work = this.deferred.shift();
      if (work === undefined) return;
      work();
    }
  }

  /** Moves to the next timer and fires it. Returns false if none is due by `deadlineMs`. */
  fireNextTimer(deadlineMs: number = Number.POSITIVE_INFINITY): boolean {
    const entry = this.timers.first;
    if (!entry || entry.dueMs > deadlineMs) return false;
    this.timers.remove(entry);
    this.skipTo(entry.dueMs);
    entry.onExpiry();
    return true;
  }

  /** Runs until the condition holds. Returns false if it does not within `limitMs`, or nothing is left to run. */
  runUntil(condition: () => boolean, limitMs: number): boolean {
    const deadlineMs = this.nowMs + limitMs;
    do {
      this.runDeferred();
      if (condition()) return true;
    } while (this.fireNextTimer(deadlineMs));
    return false;
  }

  /** Runs everything that falls due in the given time. */
  advance(durationMs: number): void {
    const endMs = this.nowMs + durationMs;
    this.runUntil(() => false, durationMs);
    this.skipTo(endMs);
  }

  /** @internal */
  protected skipTo(timeMs: number): void {
    if (timeMs > this.timeMs) this.timeMs = timeMs;
  }

  /** @internal */
  protected cancel(entry: HeapEntry): void {
    this.timers.remove(entry);
  }
}
