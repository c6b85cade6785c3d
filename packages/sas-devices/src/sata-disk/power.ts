import { AtaCommand, AtaPowerMode, fisCount, setFisCount } from "@scil/sas-wire";
import type { Clock } from "@scil/sci-base";
import { type AtaCommandHandler, reportFailure } from "./drive.js";

type PowerMode = "active" | "idle" | "standby" | "sleep";

/** The power mode. The standby timer is worked out when someone asks, so an idle disk has no timer running. */
export class AtaPower {
  /** 0 for never. */
  standbyAfterMs = 0;
  /** How often it has come out of standby. */
  spinUps = 0;
  private entered: PowerMode = "active";
  private busyUntilMs = 0;
  private enteredAtMs = 0;

  constructor(private readonly clock: Clock) {}

  get asleep(): boolean {
    return this.entered === "sleep";
  }

  get mode(): PowerMode {
    if (this.standbyAfterMs === 0 || this.asleep) return this.entered;
    const idleMs = this.clock.nowMs - Math.max(this.enteredAtMs, this.busyUntilMs);
    return idleMs >= this.standbyAfterMs ? "standby" : this.entered;
  }

  enter(mode: PowerMode): void {
    if (this.mode === "standby" && (mode === "active" || mode === "idle")) this.spinUps++;
    this.entered = mode;
    if (this.standbyAfterMs > 0) this.enteredAtMs = this.clock.nowMs;
  }

  /** Starts the standby timer afresh. A disk that the old one stopped stays stopped. */
  setStandbyTimer(periodMs: number): void {
    this.entered = this.mode;
    this.standbyAfterMs = periodMs;
    this.enteredAtMs = this.clock.nowMs;
  }

  /** Holds the standby timer back while the disk works by itself. With 0, that work has ended. */
  stayAwakeFor(durationMs: number): void {
    const { nowMs } = this.clock;
    this.busyUntilMs = durationMs > 0 ? nowMs + durationMs : Math.min(this.busyUntilMs, nowMs);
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
    start(drive, task): void {
      const { power, store, monitor } = drive;
      const periodMs = timer === "sets-timer" ? standbyPeriodMs(fisCount(task.fis) & 0xff) : power.standbyAfterMs;
      if (periodMs === undefined || !drive.has("powerManagement")) {
        task.abort();
        return;
      }
      if (mode !== "idle") reportFailure(task, store.flush());
      if (task.failed) return;
      if (mode !== "idle") monitor.routines.stop("aborted");
      power.setStandbyTimer(periodMs);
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
  {
    code: AtaCommand.CHECK_POWER_MODE,
    start(drive, task): void {
      if (drive.has("powerManagement")) setFisCount(task.answer(), REPORTED[drive.power.mode]);
      else task.abort();
    },
  },
];
