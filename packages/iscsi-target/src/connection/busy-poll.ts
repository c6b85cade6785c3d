import { availableParallelism } from "node:os";
import { Limit } from "../limits.js";

/**
 * Keeps the event loop awake for a moment after a reply. A client that waits for one command at a time sends the next
 * within that moment, and waking a sleeping process would cost more than the command.
 */
export class BusyPoll {
  /** With one core, the client could not run meanwhile. */
  private readonly worthwhile = availableParallelism() > 1;
  private untilMs = 0;
  private polling = false;

  extend(): void {
    if (!this.worthwhile) return;
    this.untilMs = performance.now() + Limit.busyPollMs;
    if (!this.polling) this.poll();
  }

  private readonly poll = (): void => {
    this.polling = performance.now() < this.untilMs;
    if (this.polling) setImmediate(this.poll);
  };
}
