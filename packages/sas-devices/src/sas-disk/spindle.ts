import {
  Command,
  invalidCdbField,
  ModePageCode,
  type ModePageSet,
  PowerCondition,
  parseStartStop,
  powerTimerMs,
  Sense,
  type SenseData,
} from "@scil/sas-wire";
import type { Clock } from "@scil/sci-base";
import { type DiskCommand, reportFailure } from "./disk-unit.js";

/** From the most power to the least. The heads are parked from idle on, and the motor is off from standby on. */
const Power = { ACTIVE: 0, IDLE: 1, STANDBY: 2, STOPPED: 3 } as const;
type Power = (typeof Power)[keyof typeof Power];

/** The disk's power condition. Its timers are worked out when someone asks, so none is ever left running. */
export class Spindle {
  /** NOTIFY (ENABLE SPINUP) has come. A real port repeats it every millisecond, so one counts for all later starts. */
  enabled = false;
  private readonly cycleCounts = { starts: 0, loads: 0 };
  private power: Power = Power.ACTIVE;
  private byTimer = false;
  /** SBC: once a host has chosen a power condition, the timers stop until it hands control back. */
  private hostControls = false;
  private idleAfterMs: number | undefined = undefined;
  private standbyAfterMs: number | undefined = undefined;
  private lastAccessMs = 0;

  constructor(private readonly clock: Clock) {}

  get notReady(): SenseData | undefined {
    if (this.power === Power.STOPPED) return Sense.INITIALIZING_COMMAND_REQUIRED;
    return this.enabled ? undefined : Sense.NOTIFY_ENABLE_SPINUP_REQUIRED;
  }

  /** What REQUEST SENSE says of an idle or standby disk. */
  get lowPower(): SenseData | undefined {
    this.catchUp();
    if (this.power === Power.IDLE)
      return this.byTimer ? Sense.IDLE_CONDITION_ACTIVATED_BY_TIMER : Sense.IDLE_CONDITION_ACTIVATED_BY_COMMAND;
    if (this.power !== Power.STANDBY) return undefined;
    return this.byTimer ? Sense.STANDBY_CONDITION_ACTIVATED_BY_TIMER : Sense.STANDBY_CONDITION_ACTIVATED_BY_COMMAND;
  }

  /** How often the motor has stopped, and the heads have parked, since power-on. */
  get cycles(): { readonly starts: number; readonly loads: number } {
    this.catchUp();
    return this.cycleCounts;
  }

  /** A command needs the medium. */
  access(): void {
    if (this.idleAfterMs !== undefined || this.standbyAfterMs !== undefined) this.restartTimers();
    this.power = Power.ACTIVE;
  }

  /** The motor starts by itself when the power is back and the port allows it. Health counts that cycle. */
  losePower(): void {
    this.restartTimers();
    this.power = Power.ACTIVE;
    this.enabled = false;
  }

  setTimers(pages: ModePageSet): void {
    this.restartTimers();
    const page = pages.current(ModePageCode.POWER_CONDITION);
    this.idleAfterMs = page && powerTimerMs(page, "IDLE_A");
    this.standbyAfterMs = page && powerTimerMs(page, "STANDBY_Z");
  }

  /** Goes to the power condition that a host has chosen. */
  command(power: Power, hostControls: boolean): void {
    this.restartTimers();
    this.enter(power, false);
    this.hostControls = hostControls;
  }

  /** Runs a timer out at once; false if it is switched off. */
  expire(power: Power): boolean {
    if ((power === Power.IDLE ? this.idleAfterMs : this.standbyAfterMs) === undefined) return false;
    this.releaseControl();
    if (power > this.power) this.enter(power, true);
    return true;
  }

  releaseControl(): void {
    this.restartTimers();
    this.hostControls = false;
  }

  private restartTimers(): void {
    this.catchUp();
    this.lastAccessMs = this.clock.nowMs;
  }

  private catchUp(): void {
    if (this.hostControls) return;
    const quietMs = this.clock.nowMs - this.lastAccessMs;
    if (this.power < Power.STANDBY && quietMs >= (this.standbyAfterMs ?? Infinity)) this.enter(Power.STANDBY, true);
    else if (this.power < Power.IDLE && quietMs >= (this.idleAfterMs ?? Infinity)) this.enter(Power.IDLE, true);
  }

  private enter(power: Power, byTimer: boolean): void {
    if (this.power < Power.IDLE && power >= Power.IDLE) this.cycleCounts.loads++;
    if (this.power < Power.STANDBY && power >= Power.STANDBY) this.cycleCounts.starts++;
    this.power = power;
    this.byTimer = byTimer;
  }
}

const POWER_BY_CONDITION = new Map<number, Power>([
  [PowerCondition.ACTIVE, Power.ACTIVE],
  [PowerCondition.IDLE, Power.IDLE],
  [PowerCondition.STANDBY, Power.STANDBY],
  [PowerCondition.FORCE_IDLE_0, Power.IDLE],
  [PowerCondition.FORCE_STANDBY_0, Power.STANDBY],
]);

export const START_STOP_UNIT: DiskCommand = {
  format: Command.START_STOP_UNIT,
  needs: "unit",
  start(unit, task): void {
    const { spindle, store, health } = unit;
    const { powerCondition, modifier, start, loadOrEject, noFlush, immediate } = parseStartStop(task.cdb);
    const startsOrStops = powerCondition === PowerCondition.START_VALID;
    const startOrStop = start ? Power.ACTIVE : Power.STOPPED;
    const power = startsOrStops ? startOrStop : POWER_BY_CONDITION.get(powerCondition);
    if (modifier !== 0) task.fail(invalidCdbField(3, 3));
    else if (startsOrStops && loadOrEject) task.fail(invalidCdbField(4, 1));
    else if (powerCondition === PowerCondition.LU_CONTROL) spindle.releaseControl();
    else if (power === undefined) task.fail(invalidCdbField(4, 7));
    else if (power >= Power.STANDBY && !noFlush) reportFailure(unit, task, "write", store.flush());
    if (task.failed || power === undefined) return;

    if (powerCondition < PowerCondition.FORCE_IDLE_0) spindle.command(power, !startsOrStops);
    else if (!spindle.expire(power)) task.fail(invalidCdbField(4, 7));
    if (task.failed) return;
    if (power >= Power.STANDBY) health.selfTests.stop("interrupted");
    else if (!immediate && spindle.notReady) task.fail(spindle.notReady);
  },
};
