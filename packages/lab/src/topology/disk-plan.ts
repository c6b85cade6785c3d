import type { Clone } from "../clone/clone.js";
import { quote } from "../input/input-error.js";
import type { InstanceOf } from "./entries.js";
import type { DiskPlan } from "./plan.js";

export type DriveInstance = InstanceOf<"sas-disk" | "sata-disk" | "cdrom">;

type Nature = Pick<DiskPlan, "medium" | "blockSize" | "model" | "firmware" | "clone" | "zoneSize" | "readOnly">;

const CD_SECTOR_BYTES = 2048;

/** What a drive is like, wherever it is cabled. A key that is written outranks what a dump says. */
export function planDrive(instance: DriveInstance): Nature {
  const { model, firmware } = instance;
  if (instance.type === "cdrom") {
    const medium = planMedium({ ...instance, readOnly: true }, CD_SECTOR_BYTES, undefined);
    return {
      medium,
      model,
      firmware,
      blockSize: CD_SECTOR_BYTES,
      readOnly: true,
      clone: undefined,
      zoneSize: undefined,
    };
  }
  const { cloned: clone, readOnly } = instance;
  const blockSize = instance.blockSize ?? clone?.blockSize ?? 512;
  return {
    medium: planMedium(instance, blockSize, clone),
    model: model ?? clone?.model,
    firmware: firmware ?? clone?.firmware,
    zoneSize: instance.type === "sata-disk" ? instance.zoneSize : undefined,
    blockSize,
    readOnly,
    clone,
  };
}

function planMedium(
  instance: DriveInstance & { readonly readOnly: boolean },
  blockSize: number,
  clone: Clone | undefined,
): DiskPlan["medium"] {
  const { name, image, readOnly, place, refuse } = instance;
  const size = instance.size ?? (clone?.blocks && clone.blocks * clone.blockSize);
  if (size !== undefined && size < blockSize) {
    throw refuse("size", `a size of ${size} bytes is less than one block of ${blockSize}; is its unit missing?`);
  }
  if (size !== undefined && !Number.isSafeInteger(size))
    throw refuse("clone", "the dump's capacity is 8 PiB or more, so it is damaged; give a size");
  if (image !== undefined) {
    const path = image.replaceAll("{name}", name);
    return { kind: "image", path, sizeBytes: instance.size, newSizeBytes: size, readOnly, place: place("image") };
  }
  if (size === undefined) {
    const cause = clone ? "; its dump has no capacity" : "";
    throw refuse("size", `${quote(name)} needs a size, or an image that exists${cause}`);
  }
  return { kind: "ram", sizeBytes: size };
}
