import { mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type Coverage, coverageOf, type Scenario, type SeedResult } from "@scil/lab";
import { ExitStatus } from "../failure.js";
import { playSeeds } from "../soak/pool.js";
import { countSeeds, type SeedRange, type Shard, seedsOf } from "../soak/seeds.js";
import { causeOf } from "../system-error.js";

interface SoakOptions {
  readonly seeds: SeedRange;
  readonly shard?: Shard;
  readonly out: string;
  readonly coverage?: boolean;
}

const MAX_FAILURES = 10;
/** A terminal's line is rewritten, and a log gets a new one. */
const PROGRESS_MS = process.stderr.isTTY ? 200 : 15_000;
const ERASE_LINE = process.stderr.isTTY ? "\r\x1b[K" : "";

/** `scil soak`: plays random scenarios. Returns the exit status. */
export async function soak({ seeds, shard = { index: 1, count: 1 }, out, coverage }: SoakOptions): Promise<number> {
  const reached = new Set<string>();
  const tally = { played: 0, failed: 0, requests: 0 };
  const startMs = performance.now();
  const progress = setInterval(() => {
    process.stderr.write(
      `${ERASE_LINE}${tally.played} of ${countSeeds(seeds, shard)} seeds, ${tally.failed} failed${ERASE_LINE ? "" : "\n"}`,
    );
  }, PROGRESS_MS);
  try {
    await playSeeds(seedsOf(seeds, shard), availableParallelism(), (seed, { requests, transitions, failure }) => {
      tally.played++;
      tally.requests += requests;
      for (const transition of transitions) reached.add(transition);
      if (failure) report(seed, failure, out);
      return !failure || ++tally.failed < MAX_FAILURES;
    });
  } finally {
    clearInterval(progress);
    process.stderr.write(ERASE_LINE);
  }
  const seconds = (performance.now() - startMs) / 1000;
  const pace = `${seconds.toFixed(1)} s (${(tally.played / seconds).toFixed(1)} seeds a second)`;
  console.log(`${tally.played - tally.failed} passed, ${tally.failed} failed: ${tally.requests} requests in ${pace}`);
  const { states, transitions } = coverageOf(reached);
  console.log(`reached ${share(states)} states and ${share(transitions)} transitions of the core and the framework`);
  if (coverage) for (const name of [...states.missed, ...transitions.missed]) console.log(`not reached: ${name}`);
  return tally.failed === 0 ? ExitStatus.SUCCESS : ExitStatus.FAILED_RUN;
}

function share({ declared, missed }: Coverage["states"]): string {
  return `${declared - missed.length} of ${declared}`;
}

function report(seed: number, { violation, scenario }: NonNullable<SeedResult["failure"]>, folder: string): void {
  const file = join(folder, `soak-${seed}.yaml`);
  process.stderr.write(ERASE_LINE);
  console.log(`seed ${seed} failed (${violation.rule}): ${violation.text}\n  replay: scil soak --seeds ${seed}`);
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, asYaml(scenario));
    console.log(`  shrunk to ${scenario.steps.length} steps: scil run ${file} --trace`);
  } catch (error) {
    console.error(`scil: cannot write ${file}: ${causeOf(error)}`);
  }
}

/** JSON is YAML, and this keeps a step to a line. */
function asYaml({ steps, ...keys }: Scenario): string {
  const head = Object.entries(keys).map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
  return `${head.join("")}steps:\n${steps.map((step) => `  - ${JSON.stringify(step)}\n`).join("")}`;
}
