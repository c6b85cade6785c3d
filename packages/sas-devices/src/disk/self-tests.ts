import type { Clock } from "@scil/sci-base";
import type { BlockStore } from "./block-store.js";
import type { Health } from "./health.js";

/** The self-tests that a disk can run. Only a SATA disk has "conveyance". */
export type SelfTestKind = "short" | "extended" | "conveyance";

/** A self-test that has ended. */
export interface SelfTestRecord {
  readonly kind: SelfTestKind;
  /** Whether the host waited for it: foreground in SCSI, captive in ATA. */
  readonly foreground: boolean;
  readonly result: "passed" | "aborted" | "interrupted" | "read-failure" | "failed";
  /** How much of it was not done, from 0 to 1. */
  readonly remaining: number;
  readonly powerOnHours: number;
  readonly failingLba?: number | undefined;
}

/** The same for every size of disk, so that a test on the wall clock can wait for one. */
export const SELF_TEST_MINUTES: Readonly<Record<SelfTestKind, number>> = { short: 1, extended: 2, conveyance: 1 };
/** As many as the longest log of either standard holds. */
const MAX_RECORDS = 21;
const MINUTE_MS = 60_000;

/**
 * A disk's self-tests. Every kind reads the whole medium at an even pace, and stops at the first bad block. Progress is
 * worked out when someone asks, so a running test needs no timer.
 */
export class SelfTests {
  private records: SelfTestRecord[];
  private current: { kind: SelfTestKind; startMs: number; hours: number; checkedBlocks: number } | undefined =
    undefined;

  constructor(
    private readonly clock: Clock,
    private readonly store: BlockStore,
    private readonly health: Health,
    history: readonly SelfTestRecord[],
  ) {
    this.records = history.slice(0, MAX_RECORDS);
  }

  /** The newest first. */
  get log(): readonly SelfTestRecord[] {
    this.catchUp();
    return this.records;
  }

  /** `progress` is from 0 to 1. */
  get running(): { kind: SelfTestKind; progress: number } | undefined {
    this.catchUp();
    return this.current && { kind: this.current.kind, progress: this.current.checkedBlocks / this.store.blocks };
  }

  /** Starts a test in the background, in place of any that is running. */
  start(kind: SelfTestKind): void {
    this.stop("aborted");
    this.current = { kind, startMs: this.clock.nowMs, hours: this.health.powerOnHours, checkedBlocks: 0 };
  }

  /** Runs a foreground test, which takes no time so that no host's timeout is in its way. */
  runNow(kind: SelfTestKind): SelfTestRecord {
    this.stop("aborted");
    return this.record(kind, true, this.health.powerOnHours, this.store.badBlocks.firstIn(0, this.store.blocks));
  }

  stop(result: "aborted" | "interrupted"): void {
    const { kind, progress = 0 } = this.running ?? {};
    if (kind)
      this.add({ kind, foreground: false, result, remaining: 1 - progress, powerOnHours: this.health.powerOnHours });
  }

  /** Call this before the set of bad blocks changes, so that the part already read stays as it was found. */
  catchUp(): void {
    const { current, store } = this;
    if (!current) return;
    const share = Math.min((this.clock.nowMs - current.startMs) / (SELF_TEST_MINUTES[current.kind] * MINUTE_MS), 1);
    const reached = Math.floor(share * store.blocks);
    const bad = store.badBlocks.firstIn(current.checkedBlocks, reached - current.checkedBlocks);
    current.checkedBlocks = reached;
    if (bad !== undefined || share === 1) this.record(current.kind, false, current.hours, bad);
  }

  private record(
    kind: SelfTestKind,
    foreground: boolean,
    powerOnHours: number,
    failingLba: number | undefined,
  ): SelfTestRecord {
    const sound = this.health.predictsFailure ? "failed" : "passed";
    const remaining = failingLba === undefined ? 0 : 1 - failingLba / this.store.blocks;
    return this.add({
      kind,
      foreground,
      result: failingLba === undefined ? sound : "read-failure",
      remaining,
      powerOnHours,
      failingLba,
    });
  }

  private add(record: SelfTestRecord): SelfTestRecord {
    this.current = undefined;
    this.records = [record, ...this.records].slice(0, MAX_RECORDS);
    return record;
  }
}
