import type { Rates } from "./compare.js";
import type { MemorySample } from "./memory.js";
import type { Result } from "./result.js";

const NUMBER = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

function spread(rates: Rates | undefined): string {
  return rates ? `${NUMBER.format(rates.median)} (${NUMBER.format(rates.least)} to ${NUMBER.format(rates.most)})` : "";
}

/** The head of a Markdown table. */
export function tableHead(title: string, baseline: string | undefined): string {
  return `\n| ${title} | Unit | scil | ${baseline ?? ""} | Ratio | µs: p50, p99, p99.9 | MiB |\n${"|---".repeat(7)}|`;
}

export function tableRow({ name, unit, subject, baseline, ratio, latencyUs, rssMiB }: Result): string {
  const latency = Object.values(latencyUs ?? {})
    .map(NUMBER.format)
    .join(", ");
  return `| ${[name, unit, spread(subject), spread(baseline), ratio?.toFixed(2), latency, rssMiB?.toFixed(0)].join(" | ")} |`;
}

/** A suite's ratios as a bar chart in Mermaid, which GitHub and most editors draw. */
export function chart(title: string, results: readonly Result[]): string {
  const names = JSON.stringify(results.map(({ name }) => name));
  const ratios = results.map(({ ratio = 0 }) => ratio.toFixed(2));
  const top = Math.ceil(Math.max(...ratios.map(Number)));
  return `\`\`\`mermaid\nxychart-beta horizontal\n  title "${title}"\n  x-axis ${names}\n  y-axis "ratio" 0 --> ${top}\n  bar [${ratios.join(", ")}]\n\`\`\`\n`;
}

/** Each sample in KiB, and then the ratio of the last to the first. */
export function memoryTable(title: string, samples: readonly MemorySample[]): string {
  const kib = (bytes: number): string => (bytes / 1024).toFixed(0);
  const growth = (key: keyof MemorySample): string =>
    (Number(samples.at(-1)?.[key]) / Number(samples[0]?.[key])).toFixed(3);
  const rows = [
    ...samples.map(({ done, heapBytes, externalBytes }) => [done, kib(heapBytes), kib(externalBytes)]),
    ["last/first", growth("heapBytes"), growth("externalBytes")],
  ];
  return `\n| ${title} | Heap | Outside the heap |\n|---|---|---|\n${rows.map((row) => `| ${row.join(" | ")} |`).join("\n")}`;
}
