import { LogPage } from "@scil/sas-wire";
import type { Access, DiskUnit } from "./disk-unit.js";

function errorTotals({ store, counters, profile }: DiskUnit, access: Access): number[] {
  const past = profile.errorCounters?.[access];
  const bytes = {
    read: store.totals.bytesRead - counters.bytesVerified,
    write: store.totals.bytesWritten,
    verify: counters.bytesVerified,
  };
  return [
    past?.correctedFast ?? 0,
    past?.correctedDelayed ?? 0,
    past?.retries ?? 0,
    past?.corrected ?? 0,
    past?.algorithmRuns ?? 0,
    (past?.bytesProcessed ?? 0) + bytes[access],
    (past?.uncorrected ?? 0) + counters.uncorrected[access],
  ];
}

const TOTALS = new Map<number, (unit: DiskUnit) => number[]>([
  [LogPage.WRITE_ERRORS, (unit) => errorTotals(unit, "write")],
  [LogPage.READ_ERRORS, (unit) => errorTotals(unit, "read")],
  [LogPage.VERIFY_ERRORS, (unit) => errorTotals(unit, "verify")],
  [LogPage.NON_MEDIUM_ERRORS, ({ counters }) => [counters.nonMediumErrors]],
]);

export const COUNTER_PAGES: readonly number[] = [...TOTALS.keys()];

/** The log pages that a host can reset. The totals behind them only grow, so each page has an origin to count from. */
export class CounterPages {
  private readonly origins = new Map<number, readonly number[]>();
  /** What a power loss goes back to, by page. Undefined while every change is saved at once. */
  private saved: Map<number, readonly number[]> | undefined = undefined;

  constructor(private readonly unit: DiskUnit) {}

  read(page: number): number[] {
    return this.totalsLess(page, this.origins.get(page));
  }

  reset(page: number): void {
    this.origins.set(page, this.totalsLess(page));
  }

  save(): void {
    this.saved &&= this.snapshot();
  }

  setAutosave(enabled: boolean): void {
    this.saved = enabled ? undefined : (this.saved ?? this.snapshot());
  }

  losePower(): void {
    for (const [page, values] of this.saved ?? []) this.origins.set(page, this.totalsLess(page, values));
  }

  private snapshot(): Map<number, readonly number[]> {
    return new Map(COUNTER_PAGES.map((page) => [page, this.read(page)]));
  }

  private totalsLess(page: number, amounts: readonly number[] = []): number[] {
    return TOTALS.get(page)?.(this.unit).map((total, code) => total - (amounts[code] ?? 0)) ?? [];
  }
}
