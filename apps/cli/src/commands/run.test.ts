import { expect, test } from "vitest";
import { runScil } from "../testing/run-scil.js";

const SCENARIO = `hardwareDelayMs: 5
topology: { devices: [{ name: a, type: sata-disk, size: 1GB }] }
steps:
  - { do: write, device: a }
  - { do: reset, device: a }
  - { do: read, device: a }
`;
const run = (text, ...options) => runScil(["run", "s.yaml", ...options], { "s.yaml": text });

test("a wrong expectation ends with status 1, and names its file and line", async () => {
  const { status, stderr } = await run(SCENARIO.replace("do: read,", "do: read, expect: error,"));
  expect(status).toBe(1);
  expect(stderr).toMatch(/^s\.yaml:6:5: read 0\+1 on a ended as good, and error was expected\nfailed \(expectation\)/);
});

test.each([
  ["bad syntax", "steps: [", /s\.yaml:1:\d+: /],
  ["an unknown device", SCENARIO.replace("read, device: a", "read, device: b"), /s\.yaml:6:25: unknown device/],
  ["a missing topology", "topology: none.yaml\nsteps: []", /none\.yaml: cannot read the file/],
  [
    "a fault that the device cannot have",
    `${SCENARIO}  - { do: inject, device: a, fault: { kind: fan-failure } }`,
    /s\.yaml:7:5: /,
  ],
])("%s ends with status 2 and one line", async (_, text, message) => {
  const { status, stdout, stderr } = await run(text);
  expect([status, stdout, stderr.trimEnd().split("\n")]).toEqual([2, "", [expect.stringMatching(message)]]);
});

test("a seed gives the same trace twice, and another seed gives another", async () => {
  const [first, again, other] = await Promise.all(
    ["7", "7", "8"].map((seed) => run(SCENARIO, "--trace", "--seed", seed)),
  );
  expect([first.status, other.status]).toEqual([0, 0]);
  expect(first.stdout).toMatch(/ms {2}a: read 0\+1: good\n.*passed: 3 requests/s);
  expect(again).toEqual(first);
  expect(other.stdout).not.toBe(first.stdout);
}, 30_000);
