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

const KINDS: readonly SelfTestKind[] = ["short", "extended", "conveyance"];
const ROUTINES = {
  short: { background: SmartRoutine.SHORT, captive: SmartRoutine.SHORT_CAPTIVE },
  extended: { background: SmartRoutine.EXTENDED, captive: SmartRoutine.EXTENDED_CAPTIVE },
  conveyance: { background: SmartRoutine.CONVEYANCE, captive: SmartRoutine.CONVEYANCE_CAPTIVE },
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

  constructor(
    private readonly drive: AtaDrive,
    private readonly clock: Clock,
  ) {}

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

  /** Only a captive test can have failed by the time that this returns. */
  execute(routine: number): "accepted" | "failed" | "unknown" {
    const { health, power } = this.drive;
    const kind = KINDS.find((name) => routine === ROUTINES[name].background || routine === ROUTINES[name].captive);
    const known = kind
      ? this.drive.has("smartSelfTest")
      : routine === SmartRoutine.COLLECT || routine === SmartRoutine.ABORT;
    if (!known) return "unknown";
    this.stop("aborted");
    if (routine === SmartRoutine.ABORT) return "accepted";
    power.enter("active");
    if (!kind) {
      this.collection = SmartCollection.IN_PROGRESS;
      this.collectionEndsAtMs = this.clock.nowMs + COLLECTION_MS;
      power.stayAwakeFor(COLLECTION_MS);
    } else if (routine === ROUTINES[kind].background) {
      health.selfTests.start(kind);
      power.stayAwakeFor(SELF_TEST_MINUTES[kind] * MINUTE_MS);
    } else if (health.selfTests.runNow(kind).result !== "passed") {
      return "failed";
    }
    return "accepted";
  }

  /** Ends whatever is running. */
  stop(result: "aborted" | "interrupted"): void {
    this.catchUp();
    if (this.collection === SmartCollection.IN_PROGRESS) this.collection = SmartCollection.ABORTED;
    this.drive.health.selfTests.stop(result);
    this.drive.power.stayAwakeFor(0);
  }

  setAutomatic(enabled: boolean): void {
    this.catchUp();
    this.nextAutomaticAtMs = enabled ? this.clock.nowMs + AUTOMATIC_PERIOD_MS : undefined;
  }

  private catchUp(): void {
    const { nowMs } = this.clock;
    const badBlocks = this.drive.store.badBlocks.count;
    const automatic = nowMs >= (this.nextAutomaticAtMs ?? Number.POSITIVE_INFINITY);
    if (automatic) this.nextAutomaticAtMs = nowMs + AUTOMATIC_PERIOD_MS;
    const scanned = this.collection === SmartCollection.IN_PROGRESS ? nowMs >= this.collectionEndsAtMs : automatic;
    if (scanned) this.collection = SmartCollection.COMPLETED;
    this.badBlocksAtLastScan = scanned ? badBlocks : Math.min(this.badBlocksAtLastScan, badBlocks);
  }
}
