import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { randomScenario } from "../soak/random-scenario.js";
import { openLab, runScenario } from "./index.js";

const read = (path) => parse(readFileSync(new URL(path, import.meta.url), "utf8"), { merge: true });
const ajv = new Ajv({ strictTypes: false });
const [topology, scenario] = ["topology", "scenario"].map((name) => ajv.compile(read(`../../schemas/${name}.json`)));
const examples = (folder) =>
  readdirSync(new URL(folder, import.meta.url))
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => read(folder + name));

test("the examples and the soak's scenarios fit the schemas", () => {
  for (const example of examples("../../../../examples/")) expect(topology(example), example).toBe(true);
  for (const example of examples("../../../../examples/scenarios/")) expect(scenario(example), example).toBe(true);
  for (let seed = 0; seed < 50; seed++) expect(scenario(randomScenario(seed)), `seed ${seed}`).toBe(true);
  expect(topology({ devices: [{ name: "old", clone: "drive.json" }] })).toBe(true);
});

const disk = { name: "d", type: "sas-disk", size: "1GB" };

test.each([
  { ...disk, szie: 1 },
  { ...disk, blockSize: 1024 },
  { ...disk, zoneSize: "1GB" },
  { name: "d", size: "1GB" },
  { ...disk, faults: [{ kind: "bad-blocks" }] },
  { name: "x", type: "expander", devices: [{ ...disk, name: "D" }] },
])("the schemas and the validator all refuse %j", async (device) => {
  const devices = [device];
  expect([topology({ devices }), scenario({ topology: { devices }, steps: [] })]).toEqual([false, false]);
  await expect(openLab({ devices })).rejects.toMatchObject({ name: "InputError" });
});

test("a file may name its schema", async () => {
  const whole = { $schema: "scenario.json", topology: { $schema: "topology.json", devices: [disk] }, steps: [] };
  expect([scenario(whole), (await runScenario(whole)).violation]).toEqual([true, undefined]);
  expect(scenario({ steps: [{ do: "wait" }] })).toBe(false);
});
