import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Result } from "./result.js";
import { randomContents } from "./workload.js";

const TMPFS = "/dev/shm";

/** Lends a suite an image full of random data, in a folder of its own. */
export async function* withImage(size: number, use: (image: string) => AsyncGenerator<Result>): AsyncGenerator<Result> {
  const folder = mkdtempSync(join(existsSync(TMPFS) ? TMPFS : tmpdir(), "scil-bench-"));
  try {
    const image = join(folder, "disk.img");
    writeFileSync(image, randomContents(size));
    yield* use(image);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
