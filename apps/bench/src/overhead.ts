import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { repeat } from "./compare.js";
import { withImage } from "./image.js";
import { run } from "./programs.js";
import type { Result, Settings } from "./result.js";
import { residentMiB, SCIL, startScil } from "./targets.js";

const IDLE_SECONDS = 5;

/** What the command costs when it has nothing to do. */
export async function* overhead({ rounds }: Settings): AsyncGenerator<Result> {
  const start = async (): Promise<number> => {
    const startMs = performance.now();
    await run(process.execPath, [SCIL, "exec", "--", "true"]);
    return performance.now() - startMs;
  };
  yield { name: "scil exec -- true", unit: "ms", subject: await repeat(start, rounds) };
  yield* withImage(2 ** 20, async function* (image) {
    const scil = await startScil("sata-disk", image);
    const cpuSeconds = (): number => Number.parseInt(readFileSync(`/proc/${scil.pid}/schedstat`, "utf8"), 10) / 1e9;
    const idle = async (): Promise<number> => {
      const before = cpuSeconds();
      await sleep(IDLE_SECONDS * 1000);
      return ((cpuSeconds() - before) / IDLE_SECONDS) * 100;
    };
    try {
      yield {
        name: "an idle scil serve",
        unit: "% of a core",
        subject: await repeat(idle, 1),
        rssMiB: residentMiB(scil),
      };
    } finally {
      await scil.stop();
    }
  });
}
