import { type LogEntry, runScenario } from "@scil/lab";
import { ExitStatus } from "../failure.js";
import { traceLine } from "../trace.js";

/** `scil run`: plays a scenario. Returns the exit status. */
export async function run(file: string, { seed, trace }: { seed?: number; trace?: boolean }): Promise<number> {
  const onLog = trace ? (entry: LogEntry): void => console.log(traceLine(entry)) : undefined;
  const { violation, requests, elapsedMs } = await runScenario(file, { seed, onLog });
  const extent = `${requests} requests in ${(elapsedMs / 1000).toFixed(3)} s of virtual time`;
  if (!violation) {
    console.log(`passed: ${extent}`);
    return ExitStatus.SUCCESS;
  }
  console.error(`${violation.text}\nfailed (${violation.rule}) after ${extent}`);
  return ExitStatus.FAILED_RUN;
}
