import * as z from "zod";
import { faultSchema } from "../faults/schema.js";
import { LIMITS } from "../input/limits.js";
import { parseSize } from "../input/size.js";
import { FILE_KEYS, keyword, mapping, type ShapeOf, wholeNumber } from "../input/validate.js";
import { CONTROLLERS } from "./placement.js";
import type { DeviceKeys, DiskKeys, DriveKeys, ExpanderKeys, Topology } from "./topology.js";

const MAX_LATENCY_MS = 3_600_000;
export const MAX_SERIAL_LENGTH = 20;
/** For its devices. Its uplink and its enclosure take more. */
export const MAX_EXPANDER_PHYS = 240;

// What both an iSCSI name and a file in /dev can hold, and no command takes for an option.
const name = z
  .string('1 to 63 lower-case letters, digits, "-" and ".", starting with a letter or digit')
  .regex(/^[a-z0-9][a-z0-9.-]{0,62}$/);

const size = z.union([z.number(), z.string()], "a size such as 4TB or 64GiB").transform((value, context) => {
  try {
    return parseSize(value);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    context.addIssue({ code: "custom", message: error.message });
    return z.NEVER;
  }
});

/** A string that fits a field of IDENTIFY or INQUIRY data. */
function label(maxLength: number): z.ZodString {
  return z
    .string(`1 to ${maxLength} printable ASCII characters`)
    .max(maxLength)
    .regex(/^[ -~]+$/);
}

const deviceKeys = {
  name,
  count: wholeNumber(1, LIMITS.devices).optional(),
  controller: wholeNumber(0, CONTROLLERS - 1).optional(),
  phy: wholeNumber(0, MAX_EXPANDER_PHYS - 1).optional(),
  faults: z.array(faultSchema, "a list of faults").default([]),
  linkRate: z.literal([1.5, 3, 6], "1.5, 3 or 6 (Gb/s)").optional(),
} satisfies ShapeOf<DeviceKeys>;

const flag = z.boolean("true or false");
const image = z.string("the path of a raw image").min(1);

const driveKeys = {
  ...deviceKeys,
  serial: label(MAX_SERIAL_LENGTH).optional(),
  latencyMs: z.number(`a number from 0 to ${MAX_LATENCY_MS}`).min(0).max(MAX_LATENCY_MS).optional(),
  size: size.optional(),
  image: image.optional(),
  model: label(16).optional(),
  firmware: label(4).optional(),
} satisfies ShapeOf<DriveKeys>;

const diskKeys = {
  ...driveKeys,
  blockSize: z.literal([512, 4096], "512 or 4096").optional(),
  clone: z.string("the path of a drive's dump").min(1).optional(),
  readOnly: flag.default(false),
} satisfies ShapeOf<DiskKeys>;

/** Each entry is checked by itself, so that no depth of nesting can exhaust the stack before it is refused. */
export const entries = z.array(z.unknown(), "a list of devices");

const expanderKeys = {
  ...deviceKeys,
  width: wholeNumber(1, 8).default(1),
  phys: wholeNumber(1, MAX_EXPANDER_PHYS).optional(),
  enclosure: flag.default(false),
  eiioe: flag.default(false),
  dualPath: flag.default(false),
  selfConfiguring: flag.default(true),
  routeIndexes: wholeNumber(1, 0xffff).optional(),
  extraLinkTo: name.optional(),
  devices: entries.default([]),
} satisfies ShapeOf<ExpanderKeys>;

const device = z.discriminatedUnion(
  "type",
  [
    mapping({ type: z.literal("sas-disk"), ...diskKeys }),
    mapping({
      type: z.literal("sata-disk"),
      ...diskKeys,
      model: label(40).optional(),
      firmware: label(8).optional(),
      zoneSize: size.optional(),
    }),
    mapping({ type: z.literal("cdrom"), ...driveKeys }),
    mapping({ type: z.literal("expander"), ...expanderKeys }),
  ],
  {
    error: ({ code }) =>
      code === "invalid_union" ? "sas-disk, sata-disk, cdrom or expander" : "a mapping with a name and a type",
  },
);

function withLowerCaseType(entry: unknown): unknown {
  const hasType = typeof entry === "object" && entry !== null && "type" in entry;
  return hasType && typeof entry.type === "string" ? { ...entry, type: entry.type.toLowerCase() } : entry;
}

export const deviceSchema: z.ZodType<CheckedDevice> = z.preprocess(withLowerCaseType, device);

const QUIRKS = ["strict-sense", "lost-registers", "unmap-needs-zeroes"] as const;

export const topologySchema = mapping({
  devices: entries,
  ...FILE_KEYS,
  quirks: z.array(keyword("quirk", QUIRKS), "a list of quirks").default([]),
} satisfies ShapeOf<Topology>);

/** An entry that the schema has accepted. */
export type CheckedDevice = z.output<typeof device>;
