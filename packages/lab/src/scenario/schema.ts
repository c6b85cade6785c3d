import * as z from "zod";
import { faultSchema } from "../faults/schema.js";
import { LIMITS } from "../input/limits.js";
import { FILE_KEYS, foldTag, keyword, mapping, type ShapeOf, wholeNumber } from "../input/validate.js";
import type { BlockKeys, RequestKeys, ResetKind, Scenario, ScenarioStep } from "./scenario.js";

const MAX_TIME_MS = 86_400_000;
const MAX_BLOCKS = 2048;
const MAX_DATA_BYTES = 1024 * 1024;

/** How a step can end, other than with sense data, which is written as `3/11/00`. */
const OUTCOMES = [
  "good",
  "busy",
  "conflict",
  "short-transfer",
  "corrupt",
  "aborted",
  "timeout",
  "transport-error",
  "gone",
  "failed",
] as const;
const EXPECTATION = new RegExp(`^(${OUTCOMES.join("|")}|error|any|[0-9a-f]/[0-9a-f]{2}/[0-9a-f]{2})$`);

const milliseconds = z.number(`a number of milliseconds, up to ${MAX_TIME_MS}`).min(0).max(MAX_TIME_MS);
const device = z.string("the name of a device");
const expect = z
  .string(`sense such as 3/11/00, error, any, or one of ${OUTCOMES.join(", ")}`)
  .trim()
  .toLowerCase()
  .regex(EXPECTATION)
  .default("good");
const command = {
  device,
  expect,
  timeoutMs: milliseconds.min(1).optional(),
  abortAfterMs: milliseconds.optional(),
} satisfies ShapeOf<RequestKeys>;
const blocks = {
  ...command,
  lba: z.int("a whole number from 0").min(0).default(0),
  blocks: wholeNumber(1, MAX_BLOCKS).default(1),
} satisfies ShapeOf<BlockKeys>;

export const RESETS = {
  "abort-task-set": "ABORT_TASK_SET",
  "clear-task-set": "CLEAR_TASK_SET",
  "logical-unit-reset": "LOGICAL_UNIT_RESET",
  "i-t-nexus-reset": "I_T_NEXUS_RESET",
  "hard-reset": "HARD_RESET",
} as const satisfies Record<ResetKind, string>;
// Object.keys forgets the type of the keys.
export const RESET_NAMES = Object.keys(RESETS) as ResetKind[];

function action<Name extends string, Shape extends z.ZodRawShape>(
  name: Name,
  keys: Shape,
): z.ZodObject<{ do: z.ZodLiteral<Name>; at: z.ZodOptional<z.ZodNumber> } & Shape, z.core.$strict> {
  return mapping({ do: z.literal(name), at: milliseconds.optional(), ...keys });
}

const ACTIONS = [
  action("read", blocks),
  action("write", { ...blocks, fua: z.boolean("true or false").default(false) }),
  action("flush", command),
  action("command", {
    ...command,
    cdb: z.array(wholeNumber(0, 0xff), "a list of 6 to 32 bytes").min(6).max(32),
    dataIn: wholeNumber(0, MAX_DATA_BYTES).default(0),
    dataOut: z
      .union([wholeNumber(0, MAX_DATA_BYTES), z.array(wholeNumber(0, 0xff))], "a list of bytes, or a number of zeroes")
      .optional(),
  }).refine(({ dataIn, dataOut }) => dataIn === 0 || dataOut === undefined, {
    path: ["dataOut"],
    error: "a command has dataIn or dataOut, not both",
  }),
  action("reset", {
    device,
    expect,
    kind: keyword("reset", RESET_NAMES).default("logical-unit-reset"),
  }),
  action("inject", { device, fault: faultSchema }),
  action("clear", { device }),
  action("pull", { device }),
  action("insert", { device }),
  action("swap", { device, with: device }),
  action("controller-error", {
    controller: wholeNumber(0, 1).default(0),
    lasting: z.boolean("true or false").default(false),
  }),
  action("suspend", {}),
  action("resume", {}),
  action("wait", { ms: milliseconds }),
  action("check", { device, present: z.boolean("true or false").default(true) }),
  action("heal", {}),
  action("verify", {}),
] as const;
const ACTION_NAMES = ACTIONS.map(({ shape }) => shape.do.value);

const step = z.discriminatedUnion("do", ACTIONS, `one of ${ACTION_NAMES.join(", ")}`) satisfies z.ZodType<
  unknown,
  ScenarioStep
>;

export const topologyOrPath = z.union([z.string().min(1), z.looseObject({})], "a topology, or the path of one");

export const scenarioSchema = mapping({
  steps: z
    .array(z.preprocess(foldTag("do", "action", ACTION_NAMES), step), `a list of up to ${LIMITS.steps} steps`)
    .max(LIMITS.steps),
  topology: topologyOrPath.optional(),
  ...FILE_KEYS,
  seed: z.int("a whole number from 0").min(0).default(0),
  hardwareDelayMs: z.number("a number from 0 to 100").min(0).max(100).optional(),
  remoteNodes: wholeNumber(1, 4096).optional(),
} satisfies ShapeOf<Scenario>);

export type Step = z.output<typeof step>;
export type StepOf<Name extends Step["do"]> = Extract<Step, { do: Name }>;
