import type { DiskFault, EnclosureFault, ExpanderFault } from "@scil/sas-devices";
import { OPEN_REJECTS } from "@scil/sas-wire";
import * as z from "zod";
import { foldTag, keyword, mapping, wholeNumber } from "../input/validate.js";

const MAX_DELAY_MS = 3_600_000;
const fromZero = z.int("a whole number from 0").min(0);
const fromOne = z.int("a whole number from 1").min(1);
const byte = wholeNumber(0, 0xff);
const delayMs = z.number(`a number from 0 to ${MAX_DELAY_MS}`).min(0).max(MAX_DELAY_MS);

const recurrence = {
  after: fromZero.optional(),
  times: fromOne.optional(),
  probability: z.number("a number from 0 to 1").min(0).max(1).optional(),
};

const trigger = {
  lba: fromZero.optional(),
  count: fromOne.optional(),
  opcode: z
    .union([byte, keyword("opcode", ["read", "write", "flush"])], "a code from 0 to 255, or read, write or flush")
    .optional(),
  ...recurrence,
};

/** The keys of each kind of fault. Topology files, `scil ctl` and the library all go through this one table. */
const DISK_KINDS = [
  fault("bad-blocks", { ...trigger, lba: fromZero }),
  fault("smart-failing", trigger),
  fault("sense", { key: wholeNumber(0, 0xf), asc: byte, ascq: byte.optional(), ...trigger }),
  fault("busy", trigger),
  fault("task-set-full", trigger),
  fault("latency", { ms: delayMs, ...trigger }),
  fault("hang", trigger),
  fault("drop", trigger),
  fault("crc-error", trigger),
  fault("nak", trigger),
  fault("underrun", trigger),
  fault("corruption", trigger),
  fault("link-flap", { downMs: delayMs.optional(), ...trigger }),
  fault("power-loss", { downMs: delayMs.optional(), ...trigger }),
  fault("open-reject", { reason: keyword("reason", OPEN_REJECTS), ...recurrence }),
  fault("ignore-abort", recurrence),
  fault("ignore-reset", { hard: z.boolean("true or false").optional(), ...recurrence }),
  fault("missing-signature", recurrence),
  fault("no-sync", recurrence),
  fault("power-on-hours", { hours: wholeNumber(0, 1_000_000) }),
  fault("attribute", {
    id: wholeNumber(1, 0xff),
    value: byte.optional(),
    worst: byte.optional(),
    threshold: byte.optional(),
    raw: wholeNumber(0, 2 ** 48 - 1).optional(),
  }),
] as const;

const phy = wholeNumber(0, 253);
const errors = fromZero.optional();
const EXPANDER_KINDS = [
  fault("smp-busy", recurrence),
  fault("smp-silent", recurrence),
  fault("smp-malformed", recurrence),
  fault("vacant-phy", { phy }),
  fault("stale-address", {}),
  fault("phy-errors", {
    phy,
    invalidDwords: errors,
    disparityErrors: errors,
    syncLosses: errors,
    resetProblems: errors,
  }),
  fault("broadcast-storm", { ms: delayMs.optional() }),
] as const;

const index = fromZero.optional();
/** Of a disk, or of one of an enclosure's thermometers. */
const temperature = fault("temperature", { celsius: wholeNumber(0, 127), index });
const ENCLOSURE_KINDS = [fault("fan-failure", { index }), fault("supply-failure", { index })] as const;

const KINDS = [...DISK_KINDS, ...EXPANDER_KINDS, ...ENCLOSURE_KINDS, temperature] as const;

function fault<Kind extends string, Shape extends z.ZodRawShape>(
  kind: Kind,
  keys: Shape,
): z.ZodObject<{ kind: z.ZodLiteral<Kind> } & Shape, z.core.$strict> {
  return mapping({ kind: z.literal(kind), ...keys }, "always");
}

const KIND_NAMES = KINDS.map((schema) => schema.shape.kind.value);

/** Something that can be made to go wrong. */
export type Fault = DiskFault | ExpanderFault | EnclosureFault;

function only<Own extends Fault>(
  kinds: readonly (z.ZodType<Own> & { shape: { kind: { value: string } } })[],
  device: string,
): (fault: Fault) => Own {
  return (fault) => {
    const schema = kinds.find(({ shape }) => shape.kind.value === fault.kind);
    if (!schema)
      throw new RangeError(`the faults of ${device} are ${kinds.map(({ shape }) => shape.kind.value).join(", ")}`);
    return schema.parse(fault);
  };
}

const diskFault = only<DiskFault>([...DISK_KINDS, temperature], "a disk");

/** Each gives a fault back if that kind of device can have it, and otherwise throws a RangeError. */
export const faultsOf = {
  disk(fault: Fault): DiskFault {
    if (fault.kind === "temperature" && "index" in fault && fault.index !== undefined)
      throw new RangeError("a disk has one thermometer, so leave index out");
    return diskFault(fault);
  },
  expander: only<ExpanderFault>(EXPANDER_KINDS, "an expander"),
  enclosure: only<EnclosureFault>([...ENCLOSURE_KINDS, temperature], "an enclosure"),
};

export const faultSchema: z.ZodType<Fault, Fault> = z.preprocess<unknown, z.ZodType<Fault>, Fault>(
  foldTag("kind", "kind", KIND_NAMES),
  z.discriminatedUnion("kind", KINDS, `one of ${KIND_NAMES.join(", ")}`),
);
