import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { SeedResult } from "@scil/lab";

/** Plays seeds on several threads, until they run out or `onResult` returns false. */
export async function playSeeds(
  seeds: Iterator<number>,
  threads: number,
  onResult: (seed: number, result: SeedResult) => boolean,
): Promise<void> {
  let going = true;
  const work = async (): Promise<void> => {
    let worker: Worker | undefined;
    try {
      while (going) {
        const next = seeds.next();
        if (next.done) return;
        worker ??= new Worker(new URL("worker.js", import.meta.url));
        worker.postMessage(next.value);
        const [result] = await once(worker, "message");
        if (!onResult(next.value, result)) going = false;
      }
    } finally {
      await worker?.terminate();
    }
  };
  await Promise.all(Array.from({ length: threads }, work));
}
