import { runScenario } from "@scil/lab";
import { ExitStatus } from "../failure.js";
import { type ObserveFlags, observe } from "../observe/observer.js";

/** `scil run`: plays a scenario. Returns the exit status. */
export function run(file: string, { seed, ...flags }: ObserveFlags & { seed?: number }): Promise<number> {
  const title = `scil run ${file}${seed === undefined ? "" : ` --seed ${seed}`}`;
  return observe({ title, input: file, clock: "virtual" }, flags, async (observer) => {
    const { violation, requests, elapsedMs, devices } = await runScenario(file, { ...observer.labOptions, seed });
    observer.started(devices);
    const extent = `${requests} requests in ${(elapsedMs / 1000).toFixed(3)} s of virtual time`;
    if (!violation) {
      observer.ended({ tone: "passed", text: "passed" });
      observer.print(`passed: ${extent}`);
      return ExitStatus.SUCCESS;
    }
    observer.ended({ tone: "failed", text: `failed (${violation.rule})`, detail: violation.text });
    console.error(`${violation.text}\nfailed (${violation.rule}) after ${extent}`);
    return ExitStatus.FAILED_RUN;
  });
}
