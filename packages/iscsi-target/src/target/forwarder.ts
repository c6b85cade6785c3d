import type { DataDirection, LogicalUnit, ScsiOutcome, ScsiTask } from "@scil/sas-wire";

const NO_BYTES: Uint8Array = new Uint8Array(0);

/** Where commands go, and who sees them end. */
export interface Route {
  readonly unit: LogicalUnit;
  ended(task: ScsiTask, outcome: ScsiOutcome): void;
}

/** A command inside the logical unit. It shares the arrays of the session's task, and is reused. */
class Forwarded implements ScsiTask {
  cdb = NO_BYTES;
  direction: DataDirection = "none";
  data = NO_BYTES;
  timeoutMs: number | undefined;
  passThrough: boolean | undefined;
  readonly waiters: (() => void)[] = [];

  constructor(
    public task: ScsiTask,
    public route: Route,
    private readonly free: Forwarded[],
  ) {}

  isActive = false;

  begin(task: ScsiTask, route: Route): void {
    this.task = task;
    this.route = route;
    this.cdb = task.cdb;
    this.direction = task.direction;
    this.data = task.data;
    this.timeoutMs = task.timeoutMs;
    this.passThrough = task.passThrough;
    this.isActive = true;
  }

  done(outcome: ScsiOutcome): void {
    this.release();
    this.route.ended(this.task, outcome);
  }

  release(): void {
    this.isActive = false;
    this.data = NO_BYTES;
    this.free.push(this);
    while (this.waiters.length > 0) this.waiters.pop()?.();
  }
}

/** Knows which commands of one initiator are inside the logical unit, so that another initiator can end them. */
export class Forwarder {
  private readonly all: Forwarded[] = [];
  private readonly free: Forwarded[] = [];

  get isIdle(): boolean {
    return this.free.length === this.all.length;
  }

  submit(task: ScsiTask, route: Route): void {
    let forwarded = this.free.pop();
    if (!forwarded) {
      forwarded = new Forwarded(task, route, this.free);
      this.all.push(forwarded);
    }
    forwarded.begin(task, route);
    try {
      route.unit.submit(forwarded);
    } catch (error) {
      forwarded.release();
      throw error;
    }
  }

  abort(task: ScsiTask): void {
    const forwarded = this.all.find((candidate) => candidate.isActive && candidate.task === task);
    forwarded?.route.unit.abort?.(forwarded);
  }

  /** Resolves when none of the commands can touch the medium any more. */
  abortAll(): Promise<unknown> {
    const active = this.all.filter(({ isActive }) => isActive);
    const ends = active.map(({ waiters }) => new Promise<void>((resolve) => waiters.push(resolve)));
    for (const forwarded of active) if (forwarded.waiters.length > 0) forwarded.route.unit.abort?.(forwarded);
    return Promise.all(ends);
  }
}
