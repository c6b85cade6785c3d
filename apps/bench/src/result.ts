import type { Rates } from "./compare.js";

/** One line of the report. */
export interface Result {
  readonly name: string;
  readonly unit: string;
  readonly subject: Rates;
  readonly baseline?: Rates;
  /** Of the medians. */
  readonly ratio?: number;
  readonly latencyUs?: { readonly p50: number; readonly p99: number; readonly p999: number };
  /** The resident memory of the process that was measured. */
  readonly rssMiB?: number;
}

export interface Settings {
  readonly size: number;
  readonly rounds: number;
  /** About how long each side runs in each round. */
  readonly seconds: number;
}

export type Suite = (settings: Settings) => AsyncGenerator<Result>;

export const DISK_TYPES = [
  ["SAS", "sas-disk"],
  ["SATA", "sata-disk"],
] as const;
