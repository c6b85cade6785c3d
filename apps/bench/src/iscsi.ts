import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { compare, type Measure, repeat } from "./compare.js";
import { DISK_TYPES, type Result, type Settings } from "./result.js";
import { isInstalled, run, SCIL, startScil, startTgt, type Target } from "./targets.js";
import { randomContents } from "./workload.js";

type Client = (url: string, seconds: number) => Measure;

const TMPFS = "/dev/shm";
/** An odd number of blocks, so that successive writes are far apart and still reach every block. */
const WRITE_STEP_BYTES = 4096 * 100_003;
const WRITES_PER_SECOND = 40_000;
const IDLE_SECONDS = 5;

function reads(blocks: number, depth: number, ...flags: string[]): Client {
  return (url, seconds) => async () => {
    const output = await run("iscsi-perf", [
      "-t",
      `${Math.ceil(seconds)}`,
      "-b",
      `${blocks}`,
      "-m",
      `${depth}`,
      ...flags,
      url,
    ]);
    return figureIn(output, /iops average (\d+)/g);
  };
}

/** iscsi-perf only reads. */
function writes(depth: number): Client {
  return (url, seconds) => async () => {
    const count = Math.ceil((WRITES_PER_SECOND * seconds) / (depth > 1 ? 1 : 4));
    const flags = ["-w", "-f", "raw", "-s", "4096", "-S", `${WRITE_STEP_BYTES}`, "--pattern", "90"];
    return (
      count /
      figureIn(
        await run("qemu-img", ["bench", ...flags, "-d", `${depth}`, "-c", `${count}`, url]),
        /completed in ([\d.]+) s/g,
      )
    );
  };
}

function figureIn(output: string, pattern: RegExp): number {
  const figure = Number([...output.matchAll(pattern)].at(-1)?.[1]);
  if (!(figure > 0)) throw new Error(`the client gave no figure: ${output.slice(-200)}`);
  return figure;
}

const LOADS: Readonly<Record<string, Client>> = {
  "4 KiB random reads, depth 32": reads(8, 32, "-r"),
  "4 KiB random reads, depth 1": reads(8, 1, "-r"),
  "128 KiB sequential reads, depth 8": reads(256, 8),
  "4 KiB scattered writes, depth 32": writes(32),
  "4 KiB scattered writes, depth 1": writes(1),
};

async function* withImage(size: number, use: (image: string) => AsyncGenerator<Result>): AsyncGenerator<Result> {
  const folder = mkdtempSync(join(existsSync(TMPFS) ? TMPFS : tmpdir(), "scil-bench-"));
  try {
    const image = join(folder, "disk.img");
    writeFileSync(image, randomContents(size));
    yield* use(image);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** `scil serve` beside tgt, on one image. */
export async function* iscsi({ size, rounds, seconds }: Settings): AsyncGenerator<Result> {
  for (const program of ["tgtd", "iscsi-perf", "qemu-img"]) {
    if (await isInstalled(program)) continue;
    console.error(
      `iSCSI is left out: ${program} is not installed (Debian: tgt, libiscsi-bin, qemu-utils, qemu-block-extra)`,
    );
    return;
  }
  yield* withImage(size, async function* (image) {
    const tgt = await startTgt(image);
    let scil: Target | undefined;
    try {
      for (const [label, type] of DISK_TYPES) {
        scil = await startScil(type, image);
        for (const [name, client] of Object.entries(LOADS)) {
          const rates = await compare(client(scil.url, seconds), client(tgt.url, seconds), rounds);
          yield { name: `${label}: ${name}`, unit: "I/O/s", ...rates, rssMiB: residentMiB(scil) };
        }
        await scil.stop();
      }
    } finally {
      await Promise.all([tgt.stop(), scil?.stop()]);
    }
  });
}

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

function residentMiB({ pid }: Target): number {
  return figureIn(readFileSync(`/proc/${pid}/status`, "utf8"), /VmRSS:\s+(\d+)/g) / 1024;
}
