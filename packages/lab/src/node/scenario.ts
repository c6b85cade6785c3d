import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { objectSource, partOf } from "../input/source.js";
import { validate } from "../input/validate.js";
import { runScript, type ScenarioOptions, type ScenarioResult } from "../scenario/run.js";
import type { Scenario } from "../scenario/scenario.js";
import { scenarioSchema } from "../scenario/schema.js";
import { loadTopology, planIn, readSource } from "./open.js";

/** Plays a scenario file or object to its end, or its first violation. Rejects with an InputError. */
export async function runScenario(
  scenario: string | URL | Scenario,
  options: ScenarioOptions = {},
): Promise<ScenarioResult> {
  const given = scenario instanceof URL ? fileURLToPath(scenario) : scenario;
  const source = typeof given === "string" ? await readSource(given) : objectSource("scenario", given);
  const folder = typeof given === "string" ? dirname(given) : ".";
  const { topology, ...script } = validate(scenarioSchema, source);
  const [plan, openImage] =
    typeof topology === "object"
      ? planIn(folder, partOf(source, ["topology"], topology))
      : await loadTopology(topology && resolve(folder, topology));
  return runScript({ ...script, source, plan, openImage }, options);
}
