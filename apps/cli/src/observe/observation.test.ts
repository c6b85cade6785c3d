import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runScil, startScil } from "../testing/run-scil.js";

const TOPOLOGY = "{ devices: [{ name: a, type: sata-disk, size: 1GB }] }";
const FILES = { "s.yaml": `topology: ${TOPOLOGY}\nsteps: [{ do: read, device: a }]`, "t.yaml": TOPOLOGY };
const parseLines = (text) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

test("lines and JSON Lines have the same events, under the devices' names", async () => {
  const text = await runScil(["run", "--trace", "s.yaml"], FILES);
  const json = await runScil(["run", "--trace-format", "jsonl", "s.yaml"], FILES);
  const entries = parseLines(json.stdout);
  expect(text.stdout.split("\n").slice(0, -2)).toEqual(entries.map(({ text }) => expect.stringContaining(text)));
  expect(entries.filter(({ subject }) => !/^(a|scu\d(\.(phy|port|domain)\d)?)$/.test(subject))).toEqual([]);
  expect(text.stdout).toMatch(/a: scu0\.io\d+ fis: READ FPDMA QUEUED.* \[27 ?80 ?60/);
  expect(json.stderr).toMatch(/^passed/);
});

test("only --trace-all has the state changes that every request makes", async () => {
  const [usual, all] = await Promise.all(
    ["--trace", "--trace-all"].map((flag) => runScil(["run", "s.yaml", flag], FILES)),
  );
  for (const noise of ["IDLE -> NCQ", "core request: "]) {
    expect([usual.stdout.includes(noise), all.stdout.includes(noise)]).toEqual([false, true]);
  }
});

test("the demo's JSON Lines have standard output to themselves", async () => {
  const { stdout, stderr } = await runScil(["demo", "--trace-format", "jsonl"]);
  expect(parseLines(stdout).filter(({ text }) => text === "pulled")).toMatchObject([
    { kind: "fault", subject: "bay0" },
  ]);
  expect(stderr).toContain("verified");
});

test("a trace file is replaced, and takes the trace off the terminal", async () => {
  const { folder, ended } = startScil(["run", "s.yaml", "--trace-file", "log"], { ...FILES, log: "old" });
  expect((await ended).stdout).toMatch(/^passed.*\n$/);
  expect(readFileSync(join(folder, "log"), "utf8")).toMatch(/^ +0\.000 ms.*a: read 0\+1: good/s);
});

test.each([
  ["--report", "none/r.html", "no such file or directory"],
  ["--report", ".", "it is a folder"],
  ["--report", "t.yaml", "it looks like a topology or a scenario"],
  ["--trace-file", "./s.yaml", "the run has another use for it"],
])("%s %s is refused before the run", async (flag, path, cause) => {
  const result = await runScil(["run", "s.yaml", "--trace", flag, path], FILES);
  expect(result).toEqual({ status: 2, stdout: "", stderr: `scil: cannot write ${path}: ${cause}\n` });
});

test("a full disk is one line and status 1", async () => {
  const { status, stderr } = await runScil(["run", "s.yaml", "--trace-file", "/dev/full"], FILES);
  expect([status, stderr]).toEqual([1, "scil: cannot write /dev/full: no space left on device\n"]);
});

test("a run that never starts keeps an old file, and makes no new one", async () => {
  const { folder, ended } = startScil(["run", "none.yaml", "--report", "r.html", "--trace-file", "log"], {
    "r.html": "old",
  });
  expect((await ended).status).toBe(2);
  expect([readdirSync(folder), readFileSync(join(folder, "r.html"), "utf8")]).toEqual([["r.html"], "old"]);
});

test.each(["SIGINT", "SIGTERM"])("a run that gets %s ends at once, and keeps an old report", async (signal) => {
  // Its trace is more than a pipe holds, so it cannot end while nobody reads.
  const steps = "\n  - { do: read, device: a }".repeat(3000);
  const files = { "s.yaml": `topology: ${TOPOLOGY}\nsteps:${steps}`, "r.html": "old" };
  const { child, folder, ended } = startScil(["run", "s.yaml", "--trace", "--report", "r.html"], files);
  await once(child.stdout, "data");
  child.kill(signal);
  await ended;
  expect([child.signalCode, readFileSync(join(folder, "r.html"), "utf8")]).toEqual([signal, "old"]);
});
