import { InputError, quote } from "../input/input-error.js";
import { LIMITS } from "../input/limits.js";
import type { Source } from "../input/source.js";
import { validate } from "../input/validate.js";
import { Identities } from "./identities.js";
import { type Attachment, assignPhys } from "./placement.js";
import type { DevicePlan, Plan } from "./plan.js";
import { type CheckedDevice, MAX_SERIAL_LENGTH, topologySchema } from "./schema.js";

/** One of the devices that an entry stands for, able to blame the entry's keys. */
type Instance = CheckedDevice & {
  place(key: keyof CheckedDevice): string;
  refuse(key: keyof CheckedDevice, reason: string): InputError;
};

/** Checks a topology, and settles each device's name, phy and identity. Opens nothing. Throws an InputError. */
export function resolveTopology(source: Source): Plan {
  const entries = validate(topologySchema, source).devices;
  const total = entries.reduce((sum, { count = 1 }) => sum + count, 0);
  if (total > LIMITS.devices) {
    throw new InputError(source.place(["devices"], "key"), `${total} devices are over the limit of ${LIMITS.devices}`);
  }
  const instances = entries.flatMap((entry, index) => expand(entry, (key) => source.place(["devices", index, key])));
  checkNames(instances);
  const identities = new Identities();
  const devices = assignPhys(instances).map(([instance, attachment]) => planDevice(instance, attachment, identities));
  return { controllers: devices.some(({ attachment }) => attachment.controller > 0) ? 2 : 1, devices };
}

function expand(entry: CheckedDevice, place: Instance["place"]): Instance[] {
  const single: Instance = { ...entry, place, refuse: (key, reason) => new InputError(place(key), reason) };
  const { name, count, phy, serial, image } = entry;
  if (count === undefined) return [single];
  if (count > 1 && image !== undefined && !image.includes("{name}")) {
    throw single.refuse("image", `${count} disks cannot share one image; put {name} in its path`);
  }
  if (serial !== undefined && `${serial}${count - 1}`.length > MAX_SERIAL_LENGTH) {
    throw single.refuse("serial", `with each disk's number added, serial is over ${MAX_SERIAL_LENGTH} characters`);
  }
  return Array.from({ length: count }, (_, index) => ({
    ...single,
    name: `${name}${index}`,
    phy: phy === undefined ? undefined : phy + index,
    serial: serial === undefined ? undefined : `${serial}${index}`,
  }));
}

function checkNames(instances: readonly Instance[]): void {
  const seen = new Map<string, Instance>();
  for (const instance of instances) {
    const first = seen.get(instance.name);
    if (first) {
      throw instance.refuse("name", `duplicate name ${quote(instance.name)}, first used at ${first.place("name")}`);
    }
    seen.set(instance.name, instance);
  }
}

function planDevice(instance: Instance, attachment: Attachment, identities: Identities): DevicePlan {
  const { name, type, linkRate, blockSize, model, firmware, latencyMs, faults, place } = instance;
  const identity = identities.issue(name);
  return {
    name,
    type,
    attachment,
    linkRate,
    address: identity.address,
    medium: planMedium(instance),
    blockSize,
    model,
    serial: instance.serial ?? identity.serial,
    firmware,
    latencyMs,
    faults,
    place,
  };
}

function planMedium({ name, size, image, blockSize, place, refuse }: Instance): DevicePlan["medium"] {
  if (size !== undefined && size < blockSize) {
    throw refuse("size", `a size of ${size} bytes is less than one block of ${blockSize}; is its unit missing?`);
  }
  if (image !== undefined) {
    return { kind: "image", path: image.replaceAll("{name}", name), sizeBytes: size, place: place("image") };
  }
  if (size === undefined) throw refuse("size", `${quote(name)} needs a size, or an image that exists`);
  return { kind: "ram", sizeBytes: size };
}
