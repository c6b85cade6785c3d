import { type Medium, RamMedium, SasDisk, SataDisk } from "@scil/sas-devices";
import type { Clock, Logger, Random } from "@scil/sci-base";
import { InputError, quote } from "../input/input-error.js";
import type { DevicePlan, ImagePlan } from "../topology/plan.js";

/** Opens a disk's image, or throws an InputError. */
export type ImageOpener = (image: ImagePlan) => Medium;

export type Device = SasDisk | SataDisk;

interface Materials {
  readonly clock: Clock;
  readonly log: Logger;
  readonly random: Random;
  readonly openImage: ImageOpener;
  /** Each medium is added as soon as it is open, so that it is closed even if its device cannot be built. */
  readonly media: Medium[];
}

export function buildDevice(plan: DevicePlan, materials: Materials): Device {
  const { name, blockSize, model, serial, firmware, latencyMs, linkRate: maxRate, address } = plan;
  const { clock, log, random } = materials;
  const medium = openMedium(plan, materials);
  const disk = { name, clock, log, random, medium, blockSize, model, serial, firmware, latencyMs, maxRate };
  switch (plan.type) {
    case "sas-disk":
      return new SasDisk({ ...disk, sasAddress: address });
    case "sata-disk":
      return new SataDisk({ ...disk, wwn: address });
  }
}

function openMedium({ medium: plan, blockSize }: DevicePlan, { openImage, media }: Materials): Medium {
  const medium = plan.kind === "image" ? openImage(plan) : new RamMedium(plan.sizeBytes);
  media.push(medium);
  if (plan.kind === "image" && medium.sizeBytes < blockSize) {
    throw new InputError(plan.place, `the image ${quote(plan.path)} is smaller than one block of ${blockSize} bytes`);
  }
  return medium;
}
