import { Fifo, Pool, type Timer } from "@scil/sci-base";
import type { Controller } from "../controller/controller.js";
import type { RemoteDevice } from "../remote-device/remote-device.js";
import { InternalRequest, type InternalWork } from "./internal-request.js";

export const INTERNAL_REQUEST_COUNT = 16;
const DEFAULT_TIMEOUT_MS = 3_000;
const REFUSAL_RETRY_MS = 20;

interface Waiting {
  readonly work: InternalWork;
  deadlineMs: number | undefined;
}

/**
 * The high-priority queue. Work waits here for one of a few reserved requests, and is started by a deferred task: at
 * once for the first, and otherwise after each completion pass. A device has at most one recovery step waiting, and
 * an expander one step for each activity and its bounded share of users' requests.
 */
export class InternalQueue {
  private readonly waiting = new Fifo<Waiting>();
  private readonly pool: Pool<InternalRequest>;
  private readonly retryTimer: Timer;
  private startScheduled = false;

  constructor(private readonly controller: Controller) {
    this.pool = new Pool(INTERNAL_REQUEST_COUNT, () => new InternalRequest(controller.platform.clock, this.pool));
    this.retryTimer = controller.platform.clock.timer(this.startWaiting);
  }

  send(work: InternalWork): void {
    this.waiting.push({ work, deadlineMs: undefined });
    this.scheduleStart();
  }

  scheduleStart(): void {
    if (this.waiting.length === 0 || this.startScheduled) return;
    this.startScheduled = true;
    this.controller.platform.clock.defer(this.startWaiting);
  }

  /** Ends the work that waits for a device which has stopped. */
  purge(device: RemoteDevice): void {
    const purged = this.waiting.extract(({ work }) => work.device === device);
    if (this.waiting.length === 0) this.retryTimer.stop();
    this.scheduleStart();
    for (const { work } of purged) work.done({ status: "TERMINATED", response: undefined });
  }

  private readonly startWaiting = (): void => {
    const { nowMs } = this.controller.platform.clock;
    this.startScheduled = false;
    for (let left = this.waiting.length; left > 0 && this.pool.inUse < this.pool.capacity; left--) {
      const next = this.waiting.shift();
      if (!next) break;
      next.deadlineMs ??= nowMs + (next.work.timeoutMs ?? DEFAULT_TIMEOUT_MS);
      if (!next.work.device.core) next.work.done({ status: "TERMINATED", response: undefined });
      else if (nowMs >= next.deadlineMs) next.work.done({ status: "TIMEOUT", response: undefined });
      else if (!this.pool.take()?.start(next.work, next.deadlineMs - nowMs)) this.waiting.push(next);
    }
    if (this.waiting.length > 0) this.retryTimer.start(REFUSAL_RETRY_MS);
    else this.retryTimer.stop();
  };
}
