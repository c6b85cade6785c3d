import { availableParallelism, cpus } from "node:os";
import { formatSize, parseSize } from "@scil/lab";
import { Command, InvalidArgumentError, Option } from "commander";
import type { Comparison, Effort, Rates } from "./compare.js";
import { timeDiscovery } from "./discovery.js";
import { type MemorySample, measureMemory } from "./memory.js";
import { createWorkload, DEPTH, randomReads, TRANSFER_BYTES } from "./random-reads.js";

const GIB = 1024 ** 3;
/** The longest typed array of Node 20. */
const MAX_SIZE_BYTES = 4 * GIB;
const BAD_USAGE = 2;

const machine = `${cpus()[0]?.model ?? process.arch}, ${availableParallelism()} cores, Node ${process.versions.node}`;

const program = new Command("npm run bench --")
  .description("Measures random reads through the whole stack, beside a bare copy loop.")
  .addOption(
    new Option("--size <size>", "of the disk; twice this is used in RAM").argParser(diskSize).default(GIB, "1GiB"),
  )
  .option("--reads <count>", "for each side in each round", count, 500_000)
  .option("--rounds <count>", "after one to warm up", count, 7)
  .option("--json", "print the results as JSON")
  .addHelpText("after", "\nExample:\n  $ npm run bench -- --size 256MiB --rounds 3")
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : BAD_USAGE))
  .action(speed);

program
  .command("memory")
  .description("sample the memory in use over a long run of I/O, and then of hot-plugs")
  .option("--ios <count>", "reads and writes", count, 10_000_000)
  .option("--hot-plugs <count>", "pulls, each with its insert", count, 10_000)
  .action(memory);

await program.parseAsync();

async function speed(options: Effort & { size: number; json?: boolean }): Promise<void> {
  const job = `${formatSize(TRANSFER_BYTES)} random reads at depth ${DEPTH}, from ${formatSize(options.size)} in RAM`;
  if (!options.json) {
    console.log(`${job}\n${machine}\nThousands a second: the median (least to most) of ${options.rounds} rounds\n`);
    console.log(row("disk", "stack", "bare loop", "ratio"));
  }
  const workload = createWorkload(options.size);
  const results: Record<string, Comparison> = {};
  for (const type of ["sas-disk", "sata-disk"] as const) {
    const result = await randomReads(type, workload, options);
    results[type] = result;
    if (!options.json) console.log(row(type, spread(result.subject), spread(result.baseline), result.ratio.toFixed(2)));
  }
  const discovery = await timeDiscovery(options.rounds);
  if (options.json) console.log(JSON.stringify({ job, machine, results, discovery }, undefined, 2));
  else {
    console.log(`\nDiscovery, three expanders deep\n\n${row("disks", "ms", "ms a disk", "")}`);
    for (const { disks, ms } of discovery) console.log(row(`${disks}`, ms.toFixed(0), (ms / disks).toFixed(2), ""));
  }
}

async function memory({ ios, hotPlugs }: { ios: number; hotPlugs: number }): Promise<void> {
  const results = await measureMemory(ios, hotPlugs);
  if (program.opts().json) {
    console.log(JSON.stringify({ machine, results }, undefined, 2));
    return;
  }
  console.log(`KiB in use after a full collection\n${machine}`);
  printSamples("I/Os", results.ios);
  printSamples("hot-plugs", results.hotPlugs);
}

function printSamples(title: string, samples: readonly MemorySample[]): void {
  const kib = (bytes: number): string => (bytes / 1024).toFixed(0);
  const growth = (key: keyof MemorySample): string =>
    (Number(samples.at(-1)?.[key]) / Number(samples[0]?.[key])).toFixed(3);
  console.log(`\n${row(title, "heap", "array buffers", "")}`);
  for (const { done, heapBytes, arrayBufferBytes } of samples)
    console.log(row(`${done}`, kib(heapBytes), kib(arrayBufferBytes), ""));
  console.log(row("last/first", growth("heapBytes"), growth("arrayBufferBytes"), ""));
}

function row(disk: string, stack: string, loop: string, ratio: string): string {
  return disk.padEnd(12) + stack.padEnd(24) + loop.padEnd(24) + ratio;
}

function spread({ median, least, most }: Rates): string {
  const thousands = (rate: number): number => Math.round(rate / 1000);
  return `${thousands(median)} (${thousands(least)} to ${thousands(most)})`;
}

function count(text: string): number {
  if (!/^[1-9]\d{0,9}$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1.");
  return Number(text);
}

function diskSize(text: string): number {
  try {
    const bytes = parseSize(text);
    if (bytes >= TRANSFER_BYTES && bytes <= MAX_SIZE_BYTES) return bytes;
  } catch (error) {
    throw error instanceof RangeError ? new InvalidArgumentError(error.message) : error;
  }
  throw new InvalidArgumentError(`It must be from ${formatSize(TRANSFER_BYTES)} to ${formatSize(MAX_SIZE_BYTES)}.`);
}
