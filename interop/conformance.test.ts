// libiscsi's conformance suite, against a disk of each kind. docs/conformance.md lists the tests that may fail.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { startServe, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { runTool, tryTool } from "./support/tools.js";

const SUITE = "iscsi-test-cu";
const DISKS = [
  { name: "sas", label: "SAS", minPassed: 195 },
  { name: "sata", label: "SATA", minPassed: 165 },
];

type Verdict = "passed" | "failed" | "skipped";

/** The suite counts a test that skipped its checks as passed, so its own summary is not enough. */
function verdictOf(output: string): Verdict {
  const { ran, failed } = /^ +tests +\d+ +(?<ran>\d+) +\d+ +(?<failed>\d+)/m.exec(output)?.groups ?? {};
  if (!Number(ran) || Number(failed) > 0) return "failed";
  const start = output.search(/^ {2}Test: /m);
  return output.slice(start, output.indexOf("passed", start)).includes("[SKIPPED]") ? "skipped" : "passed";
}

/** One process for each test, as a test can leave state in the suite that fails the next. The second URL is a second path. */
async function score(names: readonly string[], url: string): Promise<Record<Verdict, string[]>> {
  const results: Record<Verdict, string[]> = { passed: [], failed: [], skipped: [] };
  for (const name of names) {
    const run = tryTool(SUITE, "--dataloss", "--allow-sanitize", "--test", `ALL.${name}`, url, url);
    // The suite has already listed its tests, so a rejection is its crash or its hang.
    const verdict = await run.then(({ stdout }) => verdictOf(stdout)).catch((): Verdict => "failed");
    results[verdict].push(name);
  }
  return results;
}

/** The rows of the table of wrong tests that name this disk. */
function excusedTests(label: string): string[] {
  const page = readFileSync(new URL("../docs/conformance.md", import.meta.url), "utf8");
  return [...page.matchAll(/^\| `(\w+\.[\w-]+)` \| ([A-Z, ]+) \| \S/gm)]
    .filter(([, , disks = ""]) => disks.split(", ").includes(label))
    .map(([, name = ""]) => name);
}

test("each disk keeps its score, and fails only the tests that are documented as wrong", async () => {
  const names = (await runTool(SUITE, "--list")).match(/(?<=^ALL\.)[^.\n]+\..+$/gm) ?? [];
  const disks = DISKS.map(({ name }) => ({ name, type: `${name}-disk`, size: "1GiB" }));
  const server = await startServe(writeTopology(tempFolder(), disks));

  await Promise.all(
    DISKS.map(async ({ name, label, minPassed }) => {
      const { passed, failed, skipped } = await score(names, server.url(name));
      console.log(`${label}: ${passed.length} passed, ${failed.length} failed, ${skipped.length} skipped`);
      expect.soft(failed.sort(), `${label} failures`).toEqual(excusedTests(label).sort());
      expect.soft(passed.length, `${label} score`).toBeGreaterThanOrEqual(minPassed);
    }),
  );
}, 600_000);
