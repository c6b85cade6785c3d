import { writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { formatSize } from "@scil/lab";
import { Command, Option } from "commander";
import { count, diskCount, diskSize, fraction, seconds, transferSize, writablePath } from "./arguments.js";
import { discovery } from "./discovery.js";
import { iscsi } from "./iscsi.js";
import { inProcess, type Job, scale } from "./jobs.js";
import { layers } from "./layers.js";
import { measureMemory } from "./memory.js";
import { overhead } from "./overhead.js";
import { recovery } from "./recovery.js";
import { chart, memoryTable, tableHead, tableRow } from "./report.js";
import type { Result, Settings, Suite } from "./result.js";

const GIB = 1024 ** 3;
const BAD_USAGE = 2;

const SUITES: Readonly<Record<string, { readonly title: string; readonly baseline?: string; readonly run: Suite }>> = {
  iscsi: { title: "Over iSCSI", baseline: "tgt", run: iscsi },
  process: { title: "In process", baseline: "Bare loop", run: inProcess },
  scale: { title: "With 1,000 disks attached", baseline: "Alone", run: scale },
  layers: { title: "One layer", run: layers },
  discovery: { title: "Discovery", baseline: "100 disks", run: discovery },
  recovery: { title: "Recovery", run: recovery },
  overhead: { title: "Overhead", run: overhead },
};

const machine = `${cpus()[0]?.model ?? process.arch}, ${availableParallelism()} cores, Node ${process.versions.node}`;

const program = new Command("npm run bench --")
  .description("Measures the stack, beside tgt and a bare copy loop.")
  .addOption(new Option("--only <suite...>", "the suites to run").choices(Object.keys(SUITES)))
  .addOption(
    new Option("--size <size>", "of the disk; about three times this is used in RAM")
      .argParser(diskSize)
      .default(GIB, "1GiB"),
  )
  .option("--seconds <seconds>", "for each side in each round", seconds, 1)
  .option("--rounds <count>", "after one to warm up", count, 5)
  .option("--json", "print the results as JSON")
  .option("--chart <file>", "write the ratios as Mermaid charts", writablePath)
  .addHelpText("after", "\nExample:\n  $ npm run bench -- --only process --size 256MiB --rounds 3")
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : BAD_USAGE))
  .action(({ only = Object.keys(SUITES) }: { only?: string[] }) =>
    measure(Object.entries(SUITES).filter(([name]) => only.includes(name))),
  );

program
  .command("job")
  .description("run one load of your own in process")
  .addOption(new Option("--pattern <pattern>", "of the addresses").choices(["random", "sequential"]).default("random"))
  .option("--transfer-bytes <count>", "a multiple of 512, up to 1 MiB", transferSize, 4096)
  .option("--depth <count>", "over all disks", count, 32)
  .option("--write-share <fraction>", "from 0 to 1", fraction, 0)
  .addOption(new Option("--disks <count>", "from 1 to 8").argParser(diskCount).default(1))
  .option("--behind-expander", "cable the disks to an expander")
  .addHelpText("after", "\nExample:\n  $ npm run bench -- job --transfer-bytes 65536 --depth 4 --write-share 0.5")
  .action((job: Job) =>
    measure([["job", { title: "In process", baseline: "Bare loop", run: (settings) => inProcess(settings, [job]) }]]),
  );

program
  .command("memory")
  .description("sample the memory in use over a long run of I/O, and then of hot-plugs")
  .option("--ios <count>", "reads and writes", count, 10_000_000)
  .option("--hot-plugs <count>", "pulls, each with its insert", count, 10_000)
  .addHelpText("after", "\nExample:\n  $ npm run bench -- memory --ios 100000 --hot-plugs 100")
  .action(memory);

await program.parseAsync();

async function measure(suites: readonly (readonly [string, (typeof SUITES)[string]])[]): Promise<void> {
  const options = program.opts<Settings & { json?: boolean; chart?: string }>();
  const show = options.json ? console.error : console.log;
  const results: Record<string, Result[]> = {};
  const charts: string[] = [];
  show(`${machine}\nThe median (least to most) of ${options.rounds} rounds, on ${formatSize(options.size)}`);
  for (const [name, { title, baseline, run }] of suites) {
    const rows: Result[] = [];
    show(tableHead(title, baseline));
    for await (const result of run(options)) {
      rows.push(result);
      show(tableRow(result));
    }
    results[name] = rows;
    if (baseline && rows.length > 0) charts.push(chart(`${title}: scil / ${baseline}`, rows));
  }
  if (options.json) console.log(JSON.stringify({ machine, results }, undefined, 2));
  if (options.chart) writeFileSync(options.chart, charts.join("\n"));
}

async function memory({ ios, hotPlugs }: { ios: number; hotPlugs: number }): Promise<void> {
  const results = await measureMemory(ios, hotPlugs);
  if (program.opts().json) {
    console.log(JSON.stringify({ machine, results }, undefined, 2));
    return;
  }
  console.log(`KiB in use after a full collection\n${machine}`);
  console.log(memoryTable("I/Os", results.ios));
  console.log(memoryTable("Hot-plugs", results.hotPlugs));
}
