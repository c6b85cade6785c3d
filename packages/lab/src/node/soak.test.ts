import { expect, test } from "vitest";
import { DiskModel } from "../scenario/disk-model.js";
import { coverageOf, runScenario, soakSeed } from "./index.js";

test("300 seeds break no rule, and reach most transitions", { timeout: 180_000 }, async () => {
  const reached = new Set();
  for (let seed = 1; seed <= 300; seed++) {
    const { failure, transitions } = await soakSeed(seed);
    expect(failure?.violation, `scil soak --seeds ${seed}`).toBeUndefined();
    for (const transition of transitions) reached.add(transition);
  }
  const { declared, missed } = coverageOf(reached).transitions;
  expect(missed.length / declared).toBeLessThan(0.15);
});

const disk = (type) => ({ devices: [{ name: "d", type, size: "64MiB" }] });
const ENDING = [{ do: "heal" }, { do: "verify" }];

test("a disk whose fault is cleared during the last step of its recovery is not left offline", async () => {
  // Its probes time out at 10, 20 and 30 s. The third is already held up when the fault goes.
  const topology = disk("sas-disk");
  const steps = [
    { do: "pull", device: "d" },
    { do: "inject", device: "d", fault: { kind: "latency", ms: 40_000 } },
    { do: "insert", device: "d" },
    { do: "wait", ms: 25_000 },
    ...ENDING,
  ];
  expect((await runScenario({ topology, steps })).violation).toBeUndefined();
});

test("a disk whose fault is cleared just as it goes offline is tried again", async () => {
  const trouble = [
    { do: "pull", device: "d" },
    { do: "inject", device: "d", fault: { kind: "sense", key: 3, asc: 0x11 } },
    { do: "insert", device: "d" },
  ];
  for (let ms = 0; ms < 2000; ms += 20) {
    const steps = [...trouble, { do: "wait", ms }, ...ENDING];
    const { violation } = await runScenario({ hardwareDelayMs: 100, topology: disk("sas-disk"), steps });
    expect(violation, `after ${ms} ms`).toBeUndefined();
  }
});

test("a SATA link whose fault is cleared during its last try is not given up", async () => {
  const steps = [
    { do: "inject", device: "d", fault: { kind: "missing-signature" } },
    { do: "suspend" },
    { do: "resume" },
    { do: "wait", ms: 72_000 },
    ...ENDING,
  ];
  expect((await runScenario({ topology: disk("sata-disk"), steps })).violation).toBeUndefined();
});

test("a disk that an expander gave up on for want of a common speed is back when the fault is cleared", async () => {
  const topology = { devices: [{ name: "x", type: "expander", ...disk("sata-disk") }] };
  const steps = [
    { do: "inject", device: "d", fault: { kind: "no-sync", times: 3 } },
    { do: "reset", device: "d", kind: "hard-reset", expect: "any" },
    { do: "check", device: "d", present: false },
    ...ENDING,
  ];
  expect((await runScenario({ topology, steps })).violation).toBeUndefined();
});

test("a self-configuring expander does not take a reply that is cut short for an empty phy", async () => {
  const inner = { name: "x2", type: "expander", ...disk("sas-disk") };
  const middle = {
    name: "x1",
    type: "expander",
    devices: [inner],
    faults: [{ kind: "smp-malformed", probability: 0.3 }],
  };
  const topology = { devices: [{ name: "x0", type: "expander", devices: [middle] }] };
  for (let seed = 0; seed < 40; seed++)
    expect((await runScenario({ seed, topology, steps: ENDING })).violation, `seed ${seed}`).toBeUndefined();
});

test("a SATA disk that returns to its place while the host still waits for it there is present", async () => {
  const topology = {
    devices: [...disk("sata-disk").devices, { name: "e", type: "sas-disk", size: "64MiB", controller: 1 }],
  };
  const swap = { do: "swap", device: "d", with: "e" };
  for (let ms = 250; ms <= 2500; ms += 250) {
    const steps = [{ ...swap, at: 5000 }, { ...swap, at: 5000 + ms }, ...ENDING];
    expect((await runScenario({ topology, steps })).violation, `after ${ms} ms`).toBeUndefined();
  }
});

test("a hard reset that ends before the RNC is suspended does not fail the disk", async () => {
  const steps = [
    { do: "wait", ms: 5000 },
    { do: "reset", device: "d", kind: "hard-reset" },
    { do: "read", device: "d" },
  ];
  for (let seed = 0; seed < 10; seed++) {
    const recoveries = [];
    const options = { seed, logKinds: ["recovery"], onLog: ({ text }) => recoveries.push(text) };
    const { violation } = await runScenario({ hardwareDelayMs: 50, topology: disk("sas-disk"), steps }, options);
    expect({ violation, recoveries }).toEqual({
      violation: undefined,
      recoveries: ["sending HARD RESET", "hard reset"],
    });
  }
});

test("the model refuses stale, misplaced and lost data, and allows what a power loss may leave", () => {
  const model = new DiskModel(512, true);
  const write = (lba) => {
    const { write, data } = model.beginWrite(lba, 1, false);
    model.endWrite(write, true);
    return data;
  };
  const [old, flushed] = [write(0), write(0)];
  model.flushed(model.now());
  const cached = write(0);
  const verdicts = () =>
    [old, flushed, cached, new Uint8Array(512)].map((data) => !model.judgeRead(0, data, model.now()));
  expect(verdicts()).toEqual([false, false, true, false]);
  model.powerLost();
  expect(verdicts()).toEqual([false, true, true, false]);
  expect(model.judgeRead(1, cached, model.now())).toContain("no one wrote there");
});
