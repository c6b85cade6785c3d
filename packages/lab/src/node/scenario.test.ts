import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { LIMITS } from "../input/limits.js";
import { InputError, runScenario } from "./index.js";

const EXAMPLES = new URL("../../../../examples/scenarios/", import.meta.url);
const folder = mkdtempSync(join(tmpdir(), "scil-scenario-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function play(contents) {
  const file = join(folder, "s.yaml");
  writeFileSync(file, contents);
  const log = [];
  const { devices, ...result } = await runScenario(file, { onLog: (entry) => log.push(entry) });
  return { ...result, devices: devices.map(({ name, blocks }) => [name, blocks]), log };
}

const CLEAN = `topology:
  quirks: [strict-sense]
  devices:
    - { name: a, type: sas-disk, size: 4TB }
steps:
  - { do: inject, device: a, fault: { kind: sense, key: 4, asc: 0x3e, opcode: read } }
  - { do: read, device: a, expect: 4/3e/00 }
  - { do: inject, device: a, fault: { kind: open-reject, reason: retry, times: 1 } }
  - { do: reset, device: a, kind: i-t-nexus-reset, expect: good }
`;

test.each(readdirSync(EXAMPLES))("the example %s passes, whatever the seed", async (name) => {
  for (const seed of [0, 1, 2])
    expect((await runScenario(new URL(name, EXAMPLES), { seed })).violation).toBeUndefined();
});

test("a wrong expectation fails with its file, its line and what happened", async () => {
  const { violation } = await play(CLEAN.replace("4/3e/00", "good"));
  expect(violation).toEqual({
    rule: "expectation",
    text: `${join(folder, "s.yaml")}:7:5: read 0+1 on a ended as 4/3e/00, and good was expected`,
  });
});

test("steps follow one another, and those with the same `at` overlap", async () => {
  const topology = { devices: [{ name: "a", type: "sas-disk", size: "1GB", latencyMs: 1000 }] };
  const seconds = async (step) =>
    Math.floor((await runScenario({ topology, steps: [step, step, step] })).elapsedMs / 1000);
  expect(await seconds({ do: "read", device: "a" })).toBe(3);
  expect(await seconds({ do: "read", device: "a", at: 0 })).toBe(1);
});

const pair = { devices: [{ name: "d", type: "sas-disk", size: "1GB", count: 2 }] };

test("a lasting controller error takes the disks away until heal", async () => {
  const steps = [
    { do: "controller-error", lasting: true },
    { do: "read", device: "d0", expect: "gone" },
    { do: "heal" },
    { do: "read", device: "d0" },
  ];
  expect((await runScenario({ topology: pair, steps })).violation).toBeUndefined();
});

test.each(["sas-disk", "sata-disk"])(
  "a SATA disk and a %s keep their own data when they change places",
  async (type) => {
    const devices = [
      { name: "a", type: "sata-disk", size: "1GB" },
      { name: "b", type, size: "1GB" },
    ];
    const steps = [
      { do: "write", device: "a" },
      { do: "write", device: "b" },
      { do: "swap", device: "a", with: "b" },
      { do: "wait", ms: 5000 },
      { do: "verify" },
    ];
    const added = [];
    const onLog = ({ subject, text }) => text.startsWith("SATA link up") && added.push(subject);
    expect((await runScenario({ topology: { devices }, steps }, { onLog })).violation).toBeUndefined();
    expect(added.slice(added.length / 2)).toContain("scu0.phy1");
  },
);

test("a disk that a full remote node table left out comes when there is room", async () => {
  const steps = [
    { do: "check", device: "d1", present: false },
    { do: "pull", device: "d0" },
    { do: "clear", device: "d1" },
    { do: "read", device: "d1" },
  ];
  expect((await runScenario({ topology: pair, remoteNodes: 1, steps })).violation).toBeUndefined();
});

test("a topology's path is relative to the scenario", async () => {
  writeFileSync(join(folder, "t.yaml"), "devices: [{ name: own, type: sas-disk, size: 1GB }]");
  expect(await play("topology: t.yaml\nsteps: [{ do: read, device: own }]")).toMatchObject({
    violation: undefined,
    requests: 1,
  });
});

test("a topology that cannot be read is blamed on the line that names it", async () => {
  await expect(play("steps: []\ntopology: lost.yaml")).rejects.toThrow(/s\.yaml:2:11: .*lost\.yaml: cannot read/);
});

describe("input as people write it", () => {
  const shout = (word) => [word.toUpperCase(), CLEAN.replace(word, word.toUpperCase())];

  test.each([
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["4 tb", CLEAN.replace("4TB", "4 tb")],
    ["an opcode in capitals", CLEAN.replace("opcode: read", "opcode: READ")],
    ...["strict-sense", "sas-disk", "inject", "open-reject", "retry", "i-t-nexus-reset", "4/3e/00", "good"].map(shout),
  ])("%s gives the trace of the clean file", async (_, contents) => {
    const clean = await play(CLEAN);
    expect(clean.violation).toBeUndefined();
    expect(await play(contents)).toEqual(clean);
  });

  test.each([
    ["4TB", "1.5T", '4:40: "1.5T" is ambiguous: write 1.5TB'],
    ["steps:", "stpes:", '5:1: unknown key "stpes"; did you mean "steps"?'],
    ["expect: 4", "expcet: 4", '7:28: unknown key "expcet"; did you mean "expect"?'],
    ["size:", "Size:", '4:34: unknown key "Size"; did you mean "size"?'],
    ["do: read", "do: raed", '7:11: unknown action "raed"; did you mean "read"?'],
    ["do: read", "Do: read", '7:7: unknown key "Do"; did you mean "do"?'],
    ["strict-sense", "strict_sense", '2:12: unknown quirk "strict_sense"; did you mean "strict-sense"?'],
    ["kind: i-t-nexus-reset", "kind: hard-rest", '9:35: unknown reset "hard-rest"; did you mean "hard-reset"?'],
    ["opcode: read", "opcode: raed", "6:79: "],
    ["read, device: a", "read, device: b", '7:25: unknown device "b"'],
    ["steps:", "steps:\n  - heal", '6:5: this must be a mapping such as { do: heal }, not "heal"'],
    [
      "do: read",
      "do: command, cdb: [0, 0, 0, 0, 0, 0], dataIn: 1, dataOut: 1",
      "7:65: a command has dataIn or dataOut, not both",
    ],
    ["sas-disk,", "sata-disk, zoneSize: 1GB,", "4:45: a: a zone is a power of two"],
    ["4/3e/00", "fine", "7:36: expect must be sense such as 3/11/00"],
    ["4TB", `4TB, count: ${LIMITS.devices + 1}`, "4:52: count must be a whole number from 1 to 8192"],
  ])("%s written as %s is refused, with its place and cause", async (right, wrong, message) => {
    const error = await play(CLEAN.replace(right, wrong)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`s.yaml:${message}`);
  });

  test.each([
    ["steps", `steps:\n${"- do: heal\n".repeat(LIMITS.steps + 1)}`, "steps must be a list of up to 10000 steps"],
    [
      "devices",
      "steps: []\ntopology: { devices: [{ name: e, type: expander, count: 8000, devices: [{ name: d, type: sas-disk, size: 1GB, count: 8000 }] }] }",
      "devices are over the limit of 8192",
    ],
    ["bytes", `${CLEAN}#${"-".repeat(LIMITS.fileBytes)}`, "larger than the limit"],
    ["levels", `steps: ${"[".repeat(LIMITS.nesting + 9)}`, "nested deeper than the limit"],
    ["aliases", `steps: [&s { do: heal }${", *s".repeat(LIMITS.aliases + 1)}]`, "more aliases than the limit"],
  ])("too many %s are refused", async (_, contents, message) => {
    await expect(play(contents)).rejects.toThrow(message);
  });
});

test("a thermometer's index is refused for a disk", async () => {
  const steps = [{ do: "inject", device: "d0", fault: { kind: "temperature", celsius: 30, index: 1 } }];
  await expect(runScenario({ topology: pair, steps })).rejects.toThrow("a disk has one thermometer");
});
