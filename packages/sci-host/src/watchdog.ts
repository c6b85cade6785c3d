import type { Clock, Logger, Timer } from "@scil/sci-base";
import type { Command } from "./command.js";
import type { Nexus } from "./nexus/nexus.js";

const DEFAULT_TIMEOUT_MS = 30_000;

/** Times every command of a controller with one timer, so that a command which ends in time costs no timer at all. */
export class Watchdog {
  private readonly timer: Timer;
  private dueMs = Number.POSITIVE_INFINITY;

  constructor(
    private readonly clock: Clock,
    private readonly log: Logger,
    private readonly nexuses: () => Nexus[],
  ) {
    this.timer = clock.timer(() => this.inspect());
  }

  watch(command: Command): void {
    const deadlineMs = this.clock.nowMs + (command.task?.timeoutMs ?? DEFAULT_TIMEOUT_MS);
    command.deadlineMs = deadlineMs;
    if (deadlineMs < this.dueMs) this.arm(deadlineMs);
  }

  stop(): void {
    this.dueMs = Number.POSITIVE_INFINITY;
    this.timer.stop();
  }

  private arm(dueMs: number): void {
    this.dueMs = dueMs;
    this.timer.start(dueMs - this.clock.nowMs);
  }

  private inspect(): void {
    const nowMs = Math.max(this.clock.nowMs, this.dueMs);
    this.stop();
    for (const nexus of this.nexuses()) {
      let late = 0;
      for (const command of nexus.active) {
        if (command.overdue) continue;
        command.overdue = command.deadlineMs <= nowMs;
        if (command.overdue) late++;
        else if (command.deadlineMs < this.dueMs) this.arm(command.deadlineMs);
      }
      if (late === 0) continue;
      this.log.write(
        "recovery",
        nexus.name,
        late === 1 ? "a command has timed out" : `${late} commands have timed out`,
      );
      nexus.machine.on.overdue(nexus);
    }
  }
}
