import { compare, type Measure } from "./compare.js";
import { withImage } from "./image.js";
import { figureIn, isInstalled, run } from "./programs.js";
import { DISK_TYPES, type Result, type Settings } from "./result.js";
import { residentMiB, startScil, startTgt, type Target } from "./targets.js";

type Client = (url: string, seconds: number) => Measure;

/** An odd number of blocks, so that successive writes are far apart and still reach every block. */
const WRITE_STEP_BYTES = 4096 * 100_003;
const WRITES_PER_SECOND = 40_000;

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

const LOADS: Readonly<Record<string, Client>> = {
  "4 KiB random reads, depth 32": reads(8, 32, "-r"),
  "4 KiB random reads, depth 1": reads(8, 1, "-r"),
  "128 KiB sequential reads, depth 8": reads(256, 8),
  "4 KiB scattered writes, depth 32": writes(32),
  "4 KiB scattered writes, depth 1": writes(1),
};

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
