import type { LinkRate, SasAddress } from "@scil/sas-wire";
import type { Fault } from "../faults/schema.js";
import type { Attachment } from "./placement.js";

/** A disk's blocks in RAM. */
export interface RamPlan {
  readonly kind: "ram";
  readonly sizeBytes: number;
}

/** A disk's blocks in a file. */
export interface ImagePlan {
  readonly kind: "image";
  /** As written, and so relative to the topology file. */
  readonly path: string;
  /** Undefined to take the size of the file. */
  readonly sizeBytes: number | undefined;
  /** Where the path was written, for the errors of opening it. */
  readonly place: string;
}

/** One device, with nothing left to work out. What is undefined takes the device's own default. */
export interface DevicePlan {
  readonly name: string;
  readonly type: "sas-disk" | "sata-disk";
  readonly attachment: Attachment;
  readonly linkRate: LinkRate | undefined;
  readonly address: SasAddress;
  readonly medium: RamPlan | ImagePlan;
  readonly blockSize: 512 | 4096;
  readonly model: string | undefined;
  readonly serial: string;
  readonly firmware: string | undefined;
  readonly latencyMs: number | undefined;
  readonly faults: readonly Fault[];
  /** Where a key of the device was written, for the errors of building it. */
  place(key: "faults"): string;
}

/** A resolved topology: in the order of the file. */
export interface Plan {
  readonly controllers: 1 | 2;
  readonly devices: readonly DevicePlan[];
}
