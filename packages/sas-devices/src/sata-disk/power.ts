import { AtaCommand, AtaPowerMode, fisCount, setFisCount } from "@scil/sas-wire";
import type { Clock } from "@scil/sci-base";
import { type AtaCommandHandler, reportFailure } from "./drive.js";

type PowerMode = "active" | "idle" | "standby" | "sleep";

/** The power mode. The standby timer is worked out when someone asks, so an idle disk has no timer running. */
export class AtaPower {
  /** 0 for never. */
  standbyAfterMs = 0;
  private entered: PowerMode = "active";
  private enteredAtMs = 0;

  constructor(private readonly clock: Clock) {}

  get asleep(): boolean {
    return this.entered === "sleep";
  }

  get mode(): PowerMode {
    const expired = this.standbyAfterMs > 0 && this.clock.nowMs - this.enteredAtMs >= this.standbyAfterMs;
    return expired && !this.asleep ? "standby" : this.entered;
  }

  enter(mode: PowerMode): void {
    this.entered = mode;
    if (this.standbyAfterMs > 0) this.enteredAtMs = this.clock.nowMs;
  }
}

const MINUTE_MS = 60_000;

/** The Count register of IDLE and STANDBY. Undefined for the reserved value. */
function standbyPeriodMs(code: number): number | undefined {
  if (code <= 240) return code * 5000;
  if (code <= 251) return (code - 240) * 30 * MINUTE_MS;
  if (code === 252) return 21 * MINUTE_MS;
  if (code === 253) return 8 * 60 * MINUTE_MS;
  return code === 255 ? 21.25 * MINUTE_MS : undefined;
}

function transition(code: number, mode: PowerMode, timer: "sets-timer" | "keeps-timer"): AtaCommandHandler {
  return {
    code,
    start({ power, store }, task): void {
      const periodMs = timer === "sets-timer" ? standbyPeriodMs(fisCount(task.fis) & 0xff) : power.standbyAfterMs;
      if (periodMs === undefined) {
        task.abort();
        return;
      }
      if (mode !== "idle") reportFailure(task, store.flush());
      if (task.failed) return;
      power.standbyAfterMs = periodMs;
      power.enter(mode);
    },
  };
}

const REPORTED = {
  active: AtaPowerMode.ACTIVE,
  idle: AtaPowerMode.IDLE,
  standby: AtaPowerMode.STANDBY,
  sleep: AtaPowerMode.STANDBY,
};

export const POWER_COMMANDS: readonly AtaCommandHandler[] = [
  transition(AtaCommand.IDLE, "idle", "sets-timer"),
  transition(AtaCommand.IDLE_IMMEDIATE, "idle", "keeps-timer"),
  transition(AtaCommand.STANDBY, "standby", "sets-timer"),
  transition(AtaCommand.STANDBY_IMMEDIATE, "standby", "keeps-timer"),
  transition(AtaCommand.SLEEP, "sleep", "keeps-timer"),
  { code: AtaCommand.CHECK_POWER_MODE, start: ({ power }, task) => setFisCount(task.answer(), REPORTED[power.mode]) },
];
