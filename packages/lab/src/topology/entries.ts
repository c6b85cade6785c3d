import type { Clone } from "../clone/clone.js";
import { readDump } from "../clone/read-dump.js";
import { InputError } from "../input/input-error.js";
import { LIMITS } from "../input/limits.js";
import { type KeyPath, partOf, type Source } from "../input/source.js";
import { validate } from "../input/validate.js";
import { type CheckedDevice, deviceSchema, MAX_SERIAL_LENGTH } from "./schema.js";

type Key = CheckedDevice extends infer Each ? (Each extends unknown ? keyof Each : never) : never;

/** One of the devices that an entry stands for, able to blame the entry's keys. */
export type Instance = CheckedDevice & {
  readonly children: readonly Instance[];
  readonly cloned: Clone | undefined;
  place(key: Key): string;
  refuse(key: Key, reason: string): InputError;
};

export type InstanceOf<Type> = Extract<Instance, { type: Type }>;

/** Reads the file that `clone` names, or throws an InputError. */
export type DumpReader = (path: string, place: string) => Uint8Array;

/** Checks a topology's entries, and turns each `count` into that many devices. */
export function readInstances(source: Source, devices: readonly unknown[], readFile: DumpReader): Instance[] {
  let total = 0;
  const readList = (entries: readonly unknown[], path: KeyPath, prefix: string, depth: number): Instance[] => {
    if (depth > LIMITS.cascade)
      throw new InputError(
        source.place(path, "key"),
        `expanders are cascaded deeper than the limit of ${LIMITS.cascade}`,
      );
    return entries.flatMap((value, index) => {
      const at = [...path, index];
      const { cloned, typed } = withClone(value, (key) => source.place([...at, key]), readFile);
      const entry = { ...validate(deviceSchema, partOf(source, at, typed)), cloned };
      if (cloned && cloned.type !== entry.type)
        throw new InputError(source.place([...at, "type"]), `the dump is of a ${cloned.type}, not a ${entry.type}`);
      total += entry.count ?? 1;
      if (total > LIMITS.devices)
        throw new InputError(
          source.place(["devices"], "key"),
          `${total} devices are over the limit of ${LIMITS.devices}`,
        );
      // The devices of several expanders that share an entry are told apart by their expander's name.
      const childrenOf = (name: string): Instance[] =>
        entry.type === "expander"
          ? readList(entry.devices, [...at, "devices"], entry.count === undefined ? prefix : `${name}-`, depth + 1)
          : [];
      return expand({ ...entry, name: prefix + entry.name }, (key) => source.place([...at, key]), childrenOf);
    });
  };
  return readList(devices, ["devices"], "", 0);
}

/** An entry with a dump may leave its type to the dump. */
function withClone(value: unknown, place: Instance["place"], readFile: DumpReader): { cloned?: Clone; typed: unknown } {
  if (typeof value !== "object" || value === null || !("clone" in value)) return { typed: value };
  if (typeof value.clone !== "string" || value.clone === "") return { typed: { type: "sata-disk", ...value } };
  const cloned = readDump(value.clone, readFile(value.clone, place("clone")));
  return { cloned, typed: { type: cloned.type, ...value } };
}

function expand(
  entry: CheckedDevice & Pick<Instance, "cloned">,
  place: Instance["place"],
  childrenOf: (name: string) => Instance[],
): Instance[] {
  const refuse: Instance["refuse"] = (key, reason) => new InputError(place(key), reason);
  const { count, phy } = entry;
  if (count === undefined) return [{ ...entry, place, refuse, children: childrenOf(entry.name) }];
  const serial = "serial" in entry ? entry.serial : undefined;
  if (
    count > 1 &&
    entry.type !== "cdrom" &&
    "image" in entry &&
    entry.image !== undefined &&
    !entry.image.includes("{name}")
  ) {
    throw refuse("image", `${count} disks cannot share one image; put {name} in its path`);
  }
  if (serial !== undefined && `${serial}${count - 1}`.length > MAX_SERIAL_LENGTH) {
    throw refuse("serial", `with each disk's number added, serial is over ${MAX_SERIAL_LENGTH} characters`);
  }
  return Array.from({ length: count }, (_, index) => ({
    ...entry,
    ...(serial !== undefined && { serial: `${serial}${index}` }),
    place,
    refuse,
    name: `${entry.name}${index}`,
    phy: phy === undefined ? undefined : phy + index * (entry.type === "expander" ? entry.width : 1),
    children: childrenOf(`${entry.name}${index}`),
  }));
}
