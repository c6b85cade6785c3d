import type { Clock } from "@scil/sci-base";
import type { BlockStore } from "./block-store.js";
import type { Health } from "./health.js";
import { SurfaceScan } from "./surface-scan.js";

/** The self-tests that a disk can run. Only a SATA disk has the last two. */
export type SelfTestKind = "short" | "extended" | "conveyance" | "selective";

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
export const SELF_TEST_MINUTES: Readonly<Record<SelfTestKind, number>> = {
  short: 1,
  extended: 2,
  conveyance: 1,
  selective: 1,
};
/** As many as the longest log of either standard holds. */
const MAX_RECORDS = 21;
const MINUTE_MS = 60_000;

interface RunningTest extends Pick<SelfTestRecord, "kind" | "foreground" | "powerOnHours"> {
  readonly scan: SurfaceScan;
  readonly startMs: number;
  progress: number;
}

/**
 * A disk's self-tests. Each reads at an even pace, by default the whole medium, and stops at the first bad block.
 * Progress is worked out when someone asks, so a running test needs no timer.
 */
export class SelfTests {
  private records: SelfTestRecord[];
  private current: RunningTest | undefined = undefined;

  constructor(
    private readonly clock: Clock,
    private readonly store: BlockStore,
    private readonly health: Health,
    history: readonly SelfTestRecord[],
  ) {
    this.records = history.slice(0, MAX_RECORDS);
    // The part that a test has already read must stay as it was found.
    store.badBlocks.beforeChange = () => this.catchUp();
  }

  /** The newest first. */
  get log(): readonly SelfTestRecord[] {
    this.catchUp();
    return this.records;
  }

  /** `progress` is from 0 to 1. */
  get running(): { kind: SelfTestKind; progress: number } | undefined {
    this.catchUp();
    return this.current && { kind: this.current.kind, progress: this.current.progress };
  }

  /** Starts a test in the background, in place of any that is running. */
  start(kind: SelfTestKind, scan: SurfaceScan = this.wholeMedium()): void {
    this.begin(kind, false, scan);
  }

  /** Runs a foreground test, which takes no time so that no host's timeout is in its way. */
  runNow(kind: SelfTestKind, scan: SurfaceScan = this.wholeMedium()): SelfTestRecord {
    const test = this.begin(kind, true, scan);
    return this.end(test, scan.readUpTo(1));
  }

  stop(result: "aborted" | "interrupted"): void {
    const { kind, progress = 0 } = this.running ?? {};
    if (kind)
      this.add({ kind, foreground: false, result, remaining: 1 - progress, powerOnHours: this.health.powerOnHours });
  }

  /** Call this before the disk's health changes, so that a test which has ended by now keeps its result. */
  catchUp(): void {
    const { current } = this;
    if (!current) return;
    current.progress = Math.min(
      (this.clock.nowMs - current.startMs) / (SELF_TEST_MINUTES[current.kind] * MINUTE_MS),
      1,
    );
    const bad = current.scan.readUpTo(current.progress);
    if (bad !== undefined || current.progress === 1) this.end(current, bad);
  }

  private wholeMedium(): SurfaceScan {
    return new SurfaceScan(this.store.badBlocks, [{ lba: 0, blocks: this.store.blocks }]);
  }

  private begin(kind: SelfTestKind, foreground: boolean, scan: SurfaceScan): RunningTest {
    this.stop("aborted");
    const { powerOnHours } = this.health;
    this.current = { kind, foreground, scan, powerOnHours, startMs: this.clock.nowMs, progress: 0 };
    return this.current;
  }

  private end({ kind, foreground, powerOnHours, scan }: RunningTest, failingLba: number | undefined): SelfTestRecord {
    const sound = this.health.predictsFailure ? "failed" : "passed";
    const result = failingLba === undefined ? sound : "read-failure";
    return this.add({ kind, foreground, result, remaining: scan.remaining, powerOnHours, failingLba });
  }

  private add(record: SelfTestRecord): SelfTestRecord {
    this.current = undefined;
    this.records = [record, ...this.records].slice(0, MAX_RECORDS);
    return record;
  }
}
