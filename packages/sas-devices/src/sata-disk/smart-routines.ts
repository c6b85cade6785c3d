import {
  type AtaSelfTestEntry,
  AtaSelfTestStatus,
  type SmartActivity,
  SmartCollection,
  SmartRoutine,
} from "@scil/sas-wire";
import type { Clock } from "@scil/sci-base";
import { SELF_TEST_MINUTES, type SelfTestKind, type SelfTestRecord } from "../disk/self-tests.js";
import type { AtaDrive } from "./drive.js";
import { SelectiveTest } from "./selective-test.js";

const KINDS: readonly SelfTestKind[] = ["short", "extended", "conveyance", "selective"];
const ROUTINES = {
  short: { background: SmartRoutine.SHORT, captive: SmartRoutine.SHORT_CAPTIVE },
  extended: { background: SmartRoutine.EXTENDED, captive: SmartRoutine.EXTENDED_CAPTIVE },
  conveyance: { background: SmartRoutine.CONVEYANCE, captive: SmartRoutine.CONVEYANCE_CAPTIVE },
  selective: { background: SmartRoutine.SELECTIVE, captive: SmartRoutine.SELECTIVE_CAPTIVE },
} as const;
const STATUSES: Readonly<Record<SelfTestRecord["result"], number>> = {
  passed: AtaSelfTestStatus.PASSED,
  aborted: AtaSelfTestStatus.ABORTED,
  interrupted: AtaSelfTestStatus.INTERRUPTED,
  "read-failure": AtaSelfTestStatus.READ_FAILURE,
  failed: AtaSelfTestStatus.UNKNOWN_FAILURE,
};

const MINUTE_MS = 60_000;
const COLLECTION_MS = MINUTE_MS;
const AUTOMATIC_PERIOD_MS = 4 * 60 * MINUTE_MS;

/** Rounded up, so that only a finished test shows none, and never more than the nine that the field allows. */
function tenths(share: number): number {
  return Math.min(Math.ceil(Math.round(share * 1000) / 100), 9);
}

function entryOf({ kind, foreground, result, remaining, powerOnHours, failingLba }: SelfTestRecord): AtaSelfTestEntry {
  const routine = ROUTINES[kind][foreground ? "captive" : "background"];
  return { routine, status: STATUSES[result], remainingTenths: tenths(remaining), powerOnHours, failingLba };
}

/** What SMART EXECUTE OFF-LINE IMMEDIATE starts: self-tests, and the scan that collects off-line data. */
export class SmartRoutines {
  private collection: number = SmartCollection.NEVER_STARTED;
  private collectionEndsAtMs = 0;
  private nextAutomaticAtMs: number | undefined = undefined;
  private badBlocksAtLastScan = 0;
  private readonly selective: SelectiveTest;
  /** When the selective test will end, if the host wants a scan after it. */
  private scanAfterAtMs: number | undefined = undefined;
  private followsSelective = false;

  constructor(
    private readonly drive: AtaDrive,
    private readonly clock: Clock,
  ) {
    this.selective = new SelectiveTest(drive.store);
  }

  /** The newest first. */
  get selfTestLog(): AtaSelfTestEntry[] {
    return this.drive.health.selfTests.log.map(entryOf);
  }

  /** The blocks that a scan or a self-test has found bad, and that still are. */
  get uncorrectableBlocks(): number {
    const { store, health } = this.drive;
    this.catchUp();
    const found = health.selfTests.log
      .map(({ failingLba }) => failingLba)
      .filter((lba) => lba !== undefined && store.badBlocks.firstIn(lba, 1) !== undefined);
    return Math.max(this.badBlocksAtLastScan, new Set(found).size);
  }

  get activity(): SmartActivity {
    const { running } = this.drive.health.selfTests;
    const last = this.selfTestLog[0];
    this.catchUp();
    return {
      collection: this.collection,
      collectionSeconds: COLLECTION_MS / 1000,
      collectsAutomatically: this.nextAutomaticAtMs !== undefined,
      selfTestStatus: running ? AtaSelfTestStatus.IN_PROGRESS : (last?.status ?? AtaSelfTestStatus.PASSED),
      remainingTenths: running ? tenths(1 - running.progress) : (last?.remainingTenths ?? 0),
      selfTestMinutes: this.drive.has("smartSelfTest") ? SELF_TEST_MINUTES : undefined,
      logsErrors: this.drive.has("smartErrorLog"),
    };
  }

  get selectiveLog(): Uint8Array {
    this.catchUp();
    return this.selective.readLog(this.followsSelective && this.collection === SmartCollection.IN_PROGRESS);
  }

  /** False while a selective test is using the log. */
  writeSelectiveLog(page: Uint8Array): boolean {
    this.catchUp();
    if (this.drive.health.selfTests.running?.kind === "selective") return false;
    this.selective.writeLog(page);
    return true;
  }

  /** Only a captive test can have failed by the time that this returns. */
  execute(routine: number): "accepted" | "failed" | "refused" {
    const kind = KINDS.find((name) => routine === ROUTINES[name].background || routine === ROUTINES[name].captive);
    if (kind) return this.drive.has("smartSelfTest") ? this.test(kind, routine === ROUTINES[kind].captive) : "refused";
    if (routine !== SmartRoutine.COLLECT && routine !== SmartRoutine.ABORT) return "refused";
    this.stop("aborted");
    if (routine === SmartRoutine.ABORT) return "accepted";
    this.drive.power.enter("active");
    this.collect(this.clock.nowMs, false);
    this.drive.power.stayAwakeFor(COLLECTION_MS);
    return "accepted";
  }

  /** Ends whatever is running. */
  stop(result: "aborted" | "interrupted"): void {
    this.catchUp();
    if (this.collection === SmartCollection.IN_PROGRESS) this.collection = SmartCollection.ABORTED;
    this.scanAfterAtMs = undefined;
    this.drive.health.selfTests.stop(result);
    this.drive.power.stayAwakeFor(0);
  }

  setAutomatic(enabled: boolean): void {
    this.catchUp();
    this.nextAutomaticAtMs = enabled ? this.clock.nowMs + AUTOMATIC_PERIOD_MS : undefined;
  }

  private test(kind: SelfTestKind, captive: boolean): "accepted" | "failed" | "refused" {
    const { health, power } = this.drive;
    const scan = kind === "selective" ? this.selective.plan() : undefined;
    if (kind === "selective" && !scan) return "refused";
    this.stop("aborted");
    power.enter("active");
    if (!captive) health.selfTests.start(kind, scan);
    else if (health.selfTests.runNow(kind, scan).result !== "passed") return "failed";
    const testMs = captive ? 0 : SELF_TEST_MINUTES[kind] * MINUTE_MS;
    const scansAfter = kind === "selective" && this.selective.scansAfter;
    if (scansAfter) this.scanAfterAtMs = this.clock.nowMs + testMs;
    power.stayAwakeFor(testMs + (scansAfter ? COLLECTION_MS : 0));
    return "accepted";
  }

  private collect(startMs: number, followsSelective: boolean): void {
    this.collection = SmartCollection.IN_PROGRESS;
    this.collectionEndsAtMs = startMs + COLLECTION_MS;
    this.followsSelective = followsSelective;
  }

  private catchUp(): void {
    const { nowMs } = this.clock;
    const [last] = this.drive.health.selfTests.log;
    if (this.scanAfterAtMs !== undefined && nowMs >= this.scanAfterAtMs) {
      if (last?.result === "passed") this.collect(this.scanAfterAtMs, true);
      this.scanAfterAtMs = undefined;
    }
    const badBlocks = this.drive.store.badBlocks.count;
    const automatic = nowMs >= (this.nextAutomaticAtMs ?? Number.POSITIVE_INFINITY);
    if (automatic) this.nextAutomaticAtMs = nowMs + AUTOMATIC_PERIOD_MS;
    const scanned = this.collection === SmartCollection.IN_PROGRESS ? nowMs >= this.collectionEndsAtMs : automatic;
    if (scanned) this.collection = SmartCollection.COMPLETED;
    this.badBlocksAtLastScan = scanned ? badBlocks : Math.min(this.badBlocksAtLastScan, badBlocks);
  }
}
