import type { Side } from "./workload.js";

/** Reads a second, over the rounds. */
export interface Rates {
  readonly median: number;
  readonly least: number;
  readonly most: number;
}

export interface Comparison {
  readonly subject: Rates;
  readonly baseline: Rates;
  /** Of the medians. */
  readonly ratio: number;
}

export interface Effort {
  readonly rounds: number;
  /** For each side in each round. */
  readonly reads: number;
}

/** Warms both sides up, then times them in turn, swapping which goes first, so that drift favours neither. */
export async function compare(
  subject: Side,
  baseline: Side,
  { rounds, reads }: Effort,
  nowMs: () => number = () => performance.now(),
): Promise<Comparison> {
  const subjectRates: number[] = [];
  const baselineRates: number[] = [];
  const turns = [
    { side: subject, rates: subjectRates },
    { side: baseline, rates: baselineRates },
  ];
  for (const { side } of turns) await side(reads);
  for (let round = 0; round < rounds; round++) {
    for (const { side, rates } of turns) {
      const startMs = nowMs();
      await side(reads);
      rates.push((reads * 1000) / (nowMs() - startMs));
    }
    turns.reverse();
  }
  const result = { subject: summarize(subjectRates), baseline: summarize(baselineRates) };
  return { ...result, ratio: result.subject.median / result.baseline.median };
}

export function summarize(rates: readonly number[]): Rates {
  const sorted = rates.toSorted((one, other) => one - other);
  const middle = sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1);
  const median = middle.reduce((sum, rate) => sum + rate, 0) / middle.length;
  return { median, least: Math.min(...rates), most: Math.max(...rates) };
}
