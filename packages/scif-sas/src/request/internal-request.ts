import type { Clock, Pool, Status, Timer } from "@scil/sci-base";
import type { CoreRequest, RequestListener } from "@scil/scic-core";
import type { RemoteDevice } from "../remote-device/remote-device.js";

export interface InternalResult {
  readonly status: Status;
  /** The device's response: an SSP or SMP frame's contents, or a Register FIS. */
  readonly response: Uint8Array | undefined;
}

/** A request of the framework's own, which the user never sees. */
export interface InternalWork {
  readonly device: RemoteDevice;
  /** From its first try, so it also bounds how long a device may refuse it. */
  readonly timeoutMs?: number | undefined;
  construct(request: CoreRequest): void;
  done(result: InternalResult): void;
}

/** Carries one piece of internal work at a time, and takes it back when its time is up. */
export class InternalRequest implements RequestListener {
  private readonly timer: Timer;
  private work: InternalWork | undefined = undefined;
  private core: CoreRequest | undefined = undefined;

  constructor(
    clock: Clock,
    private readonly pool: Pool<InternalRequest>,
  ) {
    this.timer = clock.timer(() => this.core?.device?.terminate(this.core, () => {}));
  }

  /** Returns false, and goes back to its pool, if the device refuses. */
  start(work: InternalWork, timeoutMs: number): boolean {
    const device = work.device.core;
    const request = device?.takeRequest(this);
    if (request) work.construct(request);
    if (!request || device?.startTask(request) !== "SUCCESS") {
      request?.release();
      this.pool.give(this);
      return false;
    }
    this.work = work;
    this.core = request;
    this.timer.start(timeoutMs);
    return true;
  }

  requestEnded(request: CoreRequest): void {
    const { work } = this;
    const timedOut = request.status === "TERMINATED" && !this.timer.running;
    const result: InternalResult = { status: timedOut ? "TIMEOUT" : request.status, response: request.response };
    this.timer.stop();
    this.work = undefined;
    this.core = undefined;
    request.release();
    this.pool.give(this);
    work?.done(result);
  }
}
