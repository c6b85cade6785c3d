import type { DiskFault } from "@scil/sas-devices";
import * as z from "zod";
import { describeUnknown } from "../input/suggest.js";
import { mapping, wholeNumber } from "../input/validate.js";

const lba = wholeNumber(0, Number.MAX_SAFE_INTEGER);

/** The keys of each kind of fault. Topology files, `scil ctl` and the library all go through this one table. */
const KINDS = [
  fault("bad-blocks", { lba, count: wholeNumber(1, Number.MAX_SAFE_INTEGER).optional() }),
  fault("smart-failing", {}),
] as const;

function fault<Kind extends string, Shape extends z.ZodRawShape>(
  kind: Kind,
  keys: Shape,
): z.ZodObject<{ kind: z.ZodLiteral<Kind> } & Shape, z.core.$strict> {
  return mapping({ kind: z.literal(kind), ...keys }, "always");
}

const KIND_NAMES = KINDS.map((schema) => schema.shape.kind.value);

function checkKind(entry: unknown, context: z.RefinementCtx): unknown {
  if (typeof entry !== "object" || entry === null || !("kind" in entry) || typeof entry.kind !== "string") return entry;
  const kind = entry.kind.toLowerCase();
  if (!KIND_NAMES.some((name) => name === kind)) {
    context.addIssue({
      code: "custom",
      path: ["kind"],
      message: describeUnknown("kind", entry.kind, KIND_NAMES, "always"),
    });
  }
  return { ...entry, kind };
}

/** Something that can be made to go wrong. */
export type Fault = DiskFault;

export const faultSchema: z.ZodType<Fault, Fault> = z.preprocess<unknown, z.ZodType<Fault>, Fault>(
  checkKind,
  z.discriminatedUnion("kind", KINDS, `one of ${KIND_NAMES.join(", ")}`),
);
