import type { Scenario } from "../scenario/scenario.js";
import type { Violation } from "../scenario/violation.js";
import { randomScenario } from "../soak/random-scenario.js";
import { runScenario } from "./scenario.js";

/** What one seed did. */
export interface SeedResult {
  readonly requests: number;
  /** Those that it made, for `coverageOf`. */
  readonly transitions: readonly string[];
  /** With the shortest scenario found that breaks the same rule. */
  readonly failure?: { readonly violation: Violation; readonly scenario: Scenario };
}

const MAX_SHRINK_RUNS = 600;

/** Plays the random scenario of one seed, and shrinks it if it fails. */
export async function soakSeed(seed: number): Promise<SeedResult> {
  const scenario = randomScenario(seed);
  const reached = new Set<string>();
  const { violation, requests } = await runScenario(scenario, {
    logKinds: ["state"],
    onLog: ({ text }) => reached.add(text),
  });
  return { requests, transitions: [...reached], ...(violation && { failure: await shrink(scenario, violation) }) };
}

/** Takes out ever smaller runs of timed steps, as long as the same rule breaks. The closing steps always stay. */
async function shrink(whole: Scenario, first: Violation): Promise<{ violation: Violation; scenario: Scenario }> {
  let best = { violation: first, scenario: whole };
  let runs = 0;
  for (let size = Math.ceil(whole.steps.length / 2); size >= 1; size = size > 1 ? Math.ceil(size / 2) : 0) {
    for (let from = 0; best.scenario.steps[from]?.at !== undefined && runs++ < MAX_SHRINK_RUNS; ) {
      const steps = best.scenario.steps.filter(
        ({ at }, index) => at === undefined || index < from || index >= from + size,
      );
      const scenario = { ...whole, steps };
      const { violation } = await runScenario(scenario);
      if (violation?.rule === first.rule) best = { violation, scenario };
      else from += size;
    }
  }
  return best;
}
