// Holds the JSON Schemas in packages/lab/schemas to the built validators. Usage: node scripts/schemas.mjs [--update]
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { faultSchema } from "../packages/lab/dist/faults/schema.js";
import { scenarioSchema, topologyOrPath } from "../packages/lab/dist/scenario/schema.js";
import { deviceSchema, entries, topologySchema } from "../packages/lab/dist/topology/schema.js";
import { ROOT } from "./workspace.mjs";

const LAB = join(ROOT, "packages/lab");
const z = await import(pathToFileURL(createRequire(join(LAB, "package.json")).resolve("zod")));

const topology = convert(topologySchema);
const device = withTypeFromClone(convert(deviceSchema));
const fault = convert(faultSchema);
const schemas = {
  topology: { ...topology, definitions: { device, fault } },
  scenario: { ...convert(scenarioSchema), definitions: { topology, device, fault } },
};

for (const [name, schema] of Object.entries(schemas)) {
  const file = join(LAB, "schemas", `${name}.json`);
  const whole = { $schema: "http://json-schema.org/draft-07/schema#", title: `A scil ${name}`, ...schema };
  const text = `${JSON.stringify(whole, undefined, 1)}\n`;
  if (process.argv.includes("--update")) writeFileSync(file, text);
  else if (!existsSync(file) || readFileSync(file, "utf8") !== text) {
    console.error(`${file} is not current; npm run generate renews it`);
    process.exitCode = 1;
  }
}
if (!process.exitCode) console.log("The JSON Schemas are current.");

function convert(validator) {
  const { $schema: _, ...schema } = z.toJSONSchema(validator, { io: "input", target: "draft-7", override });
  return schema;
}

/** The validators check a nested topology or device in a pass of its own, which a reference stands for here, as for a fault. */
function override({ zodSchema, jsonSchema, path }) {
  if (zodSchema === faultSchema && path.length > 0) {
    for (const key of Object.keys(jsonSchema)) delete jsonSchema[key];
    jsonSchema.$ref = "#/definitions/fault";
  }
  if (zodSchema === entries) jsonSchema.items = { $ref: "#/definitions/device" };
  if (zodSchema === topologyOrPath) jsonSchema.anyOf = [{ type: "string" }, { $ref: "#/definitions/topology" }];
  // A value's error message says what is expected, which is what an editor should show.
  const expected = zodSchema.def.type === "object" ? undefined : zodSchema.def.error?.({});
  if (expected) jsonSchema.description = expected;
}

function withTypeFromClone({ oneOf }) {
  const relax = (kind) => ({
    ...kind,
    required: kind.required.filter((key) => key !== "type"),
    anyOf: [{ required: ["type"] }, { required: ["clone"] }],
  });
  return { anyOf: oneOf.map((kind) => (kind.properties.clone ? relax(kind) : kind)) };
}
