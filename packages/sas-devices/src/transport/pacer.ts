import type { Clock, Timer } from "@scil/sci-base";

/** How long a device goes on trying to reach its host: the usual I_T nexus loss time. */
export const RETRY_LIMIT_MS = 2000;
const MAX_BACK_OFF_MS = 64;

/** Brings a transport back to one task later. It costs nothing until a task has to wait. */
export class Pacer {
  private timer: Timer | undefined = undefined;
  private backedOffMs = 0;

  constructor(
    private readonly clock: Clock,
    private readonly resume: () => void,
  ) {}

  wait(delayMs: number): void {
    this.timer ??= this.clock.timer(this.resume);
    this.timer.start(delayMs);
  }

  /** Waits 1 ms, and twice as long each time after. Returns false, and does not wait, once the limit has passed. */
  backOff(): boolean {
    if (this.backedOffMs >= RETRY_LIMIT_MS) return false;
    const delayMs = Math.min(this.backedOffMs + 1, MAX_BACK_OFF_MS);
    this.backedOffMs += delayMs;
    this.wait(delayMs);
    return true;
  }

  cancel(): void {
    this.timer?.stop();
    this.backedOffMs = 0;
  }
}
