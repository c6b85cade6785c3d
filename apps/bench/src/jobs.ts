import { formatSize, type Lab, openLab, type TopologyDevice } from "@scil/lab";
import { bareLoop } from "./bare-loop.js";
import { compare, type Measure, rateOf } from "./compare.js";
import { shelvesOf } from "./discovery.js";
import { DISK_TYPES, type Result, type Settings } from "./result.js";
import { stackIo } from "./stack-io.js";
import { randomContents, type Workload } from "./workload.js";

/** A load in the manner of fio. The disks share the depth and the size. */
export interface Job extends Omit<Workload, "contents"> {
  readonly disks?: number;
  readonly behindExpander?: boolean;
}

const STANDARD_JOBS: readonly Job[] = [
  { transferBytes: 4096, depth: 32 },
  { transferBytes: 4096, depth: 1 },
  { transferBytes: 4096, depth: 32, writeShare: 0.3 },
  { transferBytes: 4096, depth: 32, disks: 4, behindExpander: true },
  { transferBytes: 131_072, depth: 8, pattern: "sequential" },
];
const BATCH_BYTES = 64 * 1024 * 1024;

function nameOf({ transferBytes, depth, pattern = "random", writeShare = 0, disks = 1, behindExpander }: Job): string {
  const mix = writeShare === 0 ? "reads" : `I/O, ${Math.round(writeShare * 100)}% writes`;
  return `${formatSize(transferBytes)} ${pattern} ${mix}, depth ${depth}${disks > 1 ? `, ${disks} disks` : ""}${behindExpander ? ", expander" : ""}`;
}

async function filledLab(
  devices: readonly TopologyDevice[],
  contents: Uint8Array,
): Promise<{ lab: Lab; disks: Lab["devices"] }> {
  const lab = await openLab({ devices }, { clock: "wall" });
  const disks = lab.devices.filter(({ name }) => name.startsWith("disk"));
  for (const disk of disks) await disk.write(0, contents);
  return { lab, disks };
}

/** In process and from RAM, beside the bare loop. */
export async function* inProcess({ size, rounds, seconds }: Settings, jobs = STANDARD_JOBS): AsyncGenerator<Result> {
  const whole = randomContents(size);
  for (const job of jobs) {
    const { disks: count = 1, transferBytes } = job;
    const share = Math.floor(size / count / transferBytes) * transferBytes;
    const workload = { ...job, contents: whole.subarray(0, share) };
    const batch = Math.ceil(BATCH_BYTES / transferBytes);
    for (const [label, type] of DISK_TYPES) {
      const entry = { name: "disk", type, size: share, count };
      const { lab, disks } = await filledLab(
        [job.behindExpander ? { name: "shelf", type: "expander", devices: [entry] } : entry],
        workload.contents,
      );
      const loop = bareLoop({ ...job, contents: whole });
      const rates = await compare(
        rateOf(stackIo(disks, workload), batch, seconds),
        rateOf(loop, batch, seconds),
        rounds,
      );
      const latenciesMs: number[] = [];
      await stackIo(disks, workload, latenciesMs)(batch * 4);
      const rssMiB = process.memoryUsage.rss() / 2 ** 20;
      await lab.close();
      yield { name: `${label}: ${nameOf(job)}`, unit: "I/O/s", ...rates, latencyUs: percentiles(latenciesMs), rssMiB };
    }
  }
}

/** The same reads of one disk, with a thousand others attached and with none. */
export async function* scale({ size, rounds, seconds }: Settings): AsyncGenerator<Result> {
  const workload = { transferBytes: 4096, depth: 32, contents: randomContents(size) };
  for (const [label, type] of DISK_TYPES) {
    const disk = { name: "disk", type, size };
    const [crowded, alone] = [
      await filledLab([disk, shelvesOf(1000)], workload.contents),
      await filledLab([disk], workload.contents),
    ];
    const reads = ({ disks }: typeof alone): Measure => rateOf(stackIo(disks, workload), BATCH_BYTES / 4096, seconds);
    const rates = await compare(reads(crowded), reads(alone), rounds);
    await Promise.all([crowded.lab.close(), alone.lab.close()]);
    yield { name: `${label}: ${nameOf(workload)}`, unit: "I/O/s", ...rates };
  }
}

function percentiles(latenciesMs: readonly number[]): NonNullable<Result["latencyUs"]> {
  const sorted = Float64Array.from(latenciesMs).sort();
  const at = (share: number): number => (sorted[Math.floor(sorted.length * share)] ?? 0) * 1000;
  return { p50: at(0.5), p99: at(0.99), p999: at(0.999) };
}
