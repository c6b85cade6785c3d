import type { Side } from "./workload.js";

/** One figure, over the rounds. */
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

/** Takes one round's figure. */
export type Measure = () => Promise<number>;

/** Warms both sides up, then measures them in turn, swapping which goes first, so that drift favours neither. */
export async function compare(subject: Measure, baseline: Measure, rounds: number): Promise<Comparison> {
  const figures: Record<"subject" | "baseline", number[]> = { subject: [], baseline: [] };
  const turns = [
    { measure: subject, taken: figures.subject },
    { measure: baseline, taken: figures.baseline },
  ];
  for (const { measure } of turns) await measure();
  for (let round = 0; round < rounds; round++) {
    for (const { measure, taken } of turns) taken.push(await measure());
    turns.reverse();
  }
  const result = { subject: summarize(figures.subject), baseline: summarize(figures.baseline) };
  return { ...result, ratio: result.subject.median / result.baseline.median };
}

/** The same for a figure that has nothing to stand beside. */
export async function repeat(measure: Measure, rounds: number): Promise<Rates> {
  const figures: number[] = [];
  for (let round = 0; round <= rounds; round++) figures.push(await measure());
  return summarize(figures.slice(1));
}

/** A side's pieces of work a second. It runs in batches until the time is up. */
export function rateOf(side: Side, batch: number, seconds: number): Measure {
  return async () => {
    const startMs = performance.now();
    let done = 0;
    do {
      await side(batch);
      done += batch;
    } while (performance.now() - startMs < seconds * 1000);
    return (done * 1000) / (performance.now() - startMs);
  };
}

export function summarize(figures: readonly number[]): Rates {
  const sorted = figures.toSorted((one, other) => one - other);
  const middle = sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1);
  const median = middle.reduce((sum, figure) => sum + figure, 0) / middle.length;
  return { median, least: Math.min(...figures), most: Math.max(...figures) };
}
