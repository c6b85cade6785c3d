import {
  AtaError,
  buildSctStatus,
  parseSctCommand,
  SctAction,
  type SctCommand,
  SctDeviceState,
  SctFunction,
  SctOutcome,
  SctSelector,
  SctWriteCache,
  SmartCollection,
  setSctAnswer,
} from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import type { AtaDrive } from "./drive.js";
import { TEMPERATURE_LIMITS } from "./thermometer.js";

interface Feature {
  state: number;
  /** The state that a hard reset goes back to. */
  kept: number;
  readonly highestState: number;
  /** False if the change could not be made. */
  apply?(state: number): boolean;
}

const KEEP_OVER_RESET = 1;
const REORDERING_ENABLED = 1;

function feature(initial: number, highestState: number): Feature {
  return { state: initial, kept: initial, highestState };
}

/** SMART Command Transport: status, the temperature history, error recovery control and feature control. */
export class Sct {
  private last: { action: number; functionCode: number; outcome: number } = { action: 0, functionCode: 0, outcome: 0 };
  /** What the last command left to be read. */
  private data: Uint8Array | undefined = undefined;
  /** In tenths of a second; 0 for no limit. A bad block fails at once, which is within any of them. */
  private readonly recoveryLimits = new Map<number, { now: number; atPowerOn: number }>([
    [SctSelector.READ_TIMER, { now: 0, atPowerOn: 0 }],
    [SctSelector.WRITE_TIMER, { now: 0, atPowerOn: 0 }],
  ]);
  private readonly writeCache: Feature = {
    ...feature(SctWriteCache.BY_SET_FEATURES, SctWriteCache.FORCED_OFF),
    apply: (state) => this.forceWriteCache(state),
  };
  /** The disk writes in order either way: reordering is a permission, not a duty. */
  private readonly features = new Map<number, Feature>([
    [SctSelector.WRITE_CACHE, this.writeCache],
    [SctSelector.WRITE_REORDERING, feature(REORDERING_ENABLED, 2)],
    [SctSelector.TEMPERATURE_INTERVAL, { ...feature(1, 0xffff), apply: (state) => this.setInterval(state) }],
  ]);
  /** What SET FEATURES wants of the write cache, while that is forced. */
  private cacheWanted = true;

  constructor(private readonly drive: AtaDrive) {}

  /** While the cache is forced on or off, notes the host's wish for later and returns true. */
  defersWriteCache(enabled: boolean): boolean {
    this.cacheWanted = enabled;
    return this.writeCache.state !== SctWriteCache.BY_SET_FEATURES;
  }

  /** Call once the write cache is at its default: only a state that the host asked to keep overrides that. */
  losePower(): void {
    for (const limit of this.recoveryLimits.values()) limit.now = limit.atPowerOn;
    this.writeCache.state = SctWriteCache.BY_SET_FEATURES;
    this.reset("link");
  }

  status(): Uint8Array {
    const { thermometer, smartKey } = this.drive.monitor;
    const { maxOperatingCelsius } = TEMPERATURE_LIMITS;
    return buildSctStatus({
      ...this.last,
      ...thermometer.read(),
      maxOperatingCelsius,
      smartKey,
      deviceState: this.state(),
    });
  }

  /** Runs the command that the task has brought. */
  run(task: AtaTask): void {
    const command = parseSctCommand(task.data.bytes);
    this.data = undefined;
    this.last = { action: command.action, functionCode: command.functionCode, outcome: SctOutcome.DONE };
    const outcome = this.dispatch(command, task);
    if (outcome !== SctOutcome.DONE) this.fail(task, outcome);
  }

  takeData(task: AtaTask): Uint8Array | undefined {
    const { data } = this;
    this.data = undefined;
    if (!data) this.fail(task, SctOutcome.NO_COMMAND_FOR_DATA);
    return data;
  }

  reset(kind: "link" | "soft"): void {
    this.data = undefined;
    this.last.outcome = SctOutcome.DONE;
    if (kind === "soft") return;
    for (const entry of this.features.values()) if (entry.state !== entry.kept) this.change(entry, entry.kept);
  }

  private fail(task: AtaTask, outcome: number): void {
    this.last.outcome = outcome;
    setSctAnswer(task.fail(AtaError.ABRT), outcome);
  }

  private state(): number {
    const { health, power, monitor } = this.drive;
    if (health.selfTests.running) return SctDeviceState.SELF_TEST;
    if (monitor.routines.activity.collection === SmartCollection.IN_PROGRESS) return SctDeviceState.COLLECTING;
    return power.mode === "standby" ? SctDeviceState.STANDBY : SctDeviceState.ACTIVE;
  }

  /** This and the three actions return an SctOutcome. */
  private dispatch(command: SctCommand, task: AtaTask): number {
    const { drive } = this;
    const { action } = command;
    if (action === SctAction.ERROR_RECOVERY && drive.has("sctErrorRecovery"))
      return this.controlRecovery(command, task);
    if (action === SctAction.FEATURE_CONTROL && drive.has("sctFeatureControl"))
      return this.controlFeature(command, task);
    if (action === SctAction.DATA_TABLE && drive.has("sctDataTables")) return this.prepareTable(command);
    return SctOutcome.INVALID_ACTION;
  }

  private controlRecovery({ functionCode, selector, value }: SctCommand, task: AtaTask): number {
    const limit = this.recoveryLimits.get(selector);
    if (limit === undefined) return SctOutcome.INVALID_RECOVERY_SELECTOR;
    if (functionCode === SctFunction.SET) limit.now = value;
    else if (functionCode === SctFunction.GET) setSctAnswer(task.answer(), limit.now);
    else if (functionCode === SctFunction.SET_POWER_ON) limit.atPowerOn = value;
    else if (functionCode === SctFunction.GET_POWER_ON) setSctAnswer(task.answer(), limit.atPowerOn);
    else if (functionCode === SctFunction.RESTORE_DEFAULT) Object.assign(limit, { now: 0, atPowerOn: 0 });
    else return SctOutcome.INVALID_RECOVERY_FUNCTION;
    return SctOutcome.DONE;
  }

  private controlFeature({ functionCode, selector, value, options }: SctCommand, task: AtaTask): number {
    const entry = this.features.get(selector);
    if (!entry || (entry === this.writeCache && !this.drive.has("writeCache"))) return SctOutcome.INVALID_FEATURE;
    if (functionCode === SctFunction.GET) setSctAnswer(task.answer(), entry.state);
    else if (functionCode === SctFunction.GET_OPTIONS)
      setSctAnswer(task.answer(), entry.state === entry.kept ? KEEP_OVER_RESET : 0);
    else if (functionCode !== SctFunction.SET) return SctOutcome.INVALID_FEATURE_FUNCTION;
    else if (value === 0 || value > entry.highestState) return SctOutcome.INVALID_FEATURE_STATE;
    else if (options > KEEP_OVER_RESET) return SctOutcome.INVALID_FEATURE_OPTIONS;
    else if (!this.change(entry, value)) return SctOutcome.DEVICE_FAILURE;
    else if (options === KEEP_OVER_RESET) entry.kept = value;
    return SctOutcome.DONE;
  }

  private prepareTable({ functionCode, selector }: SctCommand): number {
    if (functionCode !== SctFunction.READ_TABLE) return SctOutcome.INVALID_FUNCTION;
    if (selector !== SctSelector.TEMPERATURE_HISTORY) return SctOutcome.INVALID_TABLE;
    this.data = this.drive.monitor.thermometer.historyTable();
    return SctOutcome.DONE;
  }

  private change(entry: Feature, state: number): boolean {
    const changed = entry.apply?.(state) ?? true;
    if (changed) entry.state = state;
    return changed;
  }

  private forceWriteCache(state: number): boolean {
    const { store } = this.drive;
    if (this.writeCache.state === SctWriteCache.BY_SET_FEATURES) this.cacheWanted = store.writeCacheEnabled;
    const enabled = state === SctWriteCache.BY_SET_FEATURES ? this.cacheWanted : state === SctWriteCache.FORCED_ON;
    return store.setWriteCache(enabled) === undefined;
  }

  private setInterval(minutes: number): boolean {
    this.drive.monitor.thermometer.setInterval(minutes);
    return true;
  }
}
