import { availableParallelism } from "node:os";
import { Limit } from "../limits.js";

/** After this many polls in a row that no command ended, only one reply in RETRY_EVERY is followed by another. */
const MAX_MISSES = 4;
const RETRY_EVERY = 64;

/**
 * Keeps the event loop awake for a moment after a reply. A client that waits for one command at a time sends the next
 * within that moment, and waking a sleeping process would cost more than the command. For a slower client, or one that has
 * to wait for a core, polling would only take time away.
 */
export class BusyPoll {
  /** With one core, the client could not run meanwhile. */
  private readonly worthwhile = availableParallelism() > 1;
  private untilMs = 0;
  private polling = false;
  private misses = 0;

  extend(): void {
    this.misses = this.polling ? 0 : this.misses + 1;
    if (!this.worthwhile || (this.misses > MAX_MISSES && this.misses % RETRY_EVERY !== 0)) return;
    this.untilMs = performance.now() + Limit.busyPollMs;
    if (!this.polling) this.poll();
  }

  private readonly poll = (): void => {
    this.polling = performance.now() < this.untilMs;
    if (this.polling) setImmediate(this.poll);
  };
}
