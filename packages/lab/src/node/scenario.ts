import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../input/input-error.js";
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
  const file = typeof topology === "string" ? resolve(folder, topology) : undefined;
  const [plan, openImage] =
    typeof topology === "object"
      ? planIn(folder, partOf(source, ["topology"], topology))
      : await loadTopology(file).catch((error: unknown) => {
          // A file that cannot be read has no line to blame, so the line that names it is.
          const isUnread = error instanceof InputError && error.place === file;
          throw isUnread ? new InputError(source.place(["topology"]), error.message) : error;
        });
  return runScript({ ...script, source, plan, openImage }, options);
}
