import type { LinkRate, SasAddress } from "@scil/sas-wire";
import type { HostOptions } from "@scil/sci-host";
import type { Clone } from "../clone/clone.js";
import type { Fault } from "../faults/schema.js";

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
  /** For a missing file, where there is no `sizeBytes`: a clone's capacity. */
  readonly newSizeBytes: number | undefined;
  readonly readOnly: boolean;
  /** Where the path was written, for the errors of opening it. */
  readonly place: string;
}

/** Where a device is cabled. */
export interface Attachment {
  readonly controller: number;
  /** The expander's name, or undefined for the controller itself. */
  readonly parent: string | undefined;
  /** The first of the parent's phys. */
  readonly phy: number;
  readonly width: number;
}

interface CommonPlan {
  readonly name: string;
  readonly attachment: Attachment;
  readonly address: SasAddress;
  readonly serial: string;
  readonly faults: readonly Fault[];
  /** Where a key of the device was written, for the errors of building it. */
  place(key: "faults" | "name" | "clone" | "zoneSize"): string;
}

/** What is undefined takes the device's own default. */
export interface DiskPlan extends CommonPlan {
  readonly role: "disk";
  readonly type: "sas-disk" | "sata-disk" | "cdrom";
  readonly clone: Clone | undefined;
  readonly zoneSize: number | undefined;
  readonly readOnly: boolean;
  readonly linkRate: LinkRate | undefined;
  readonly medium: RamPlan | ImagePlan;
  readonly blockSize: number;
  readonly model: string | undefined;
  readonly firmware: string | undefined;
  readonly latencyMs: number | undefined;
  readonly secondAddress: SasAddress | undefined;
}

/** The second port of a SAS disk, which the host sees as a device of its own. */
export interface SecondPortPlan extends CommonPlan {
  readonly role: "second-port";
  readonly type: "sas-disk";
  readonly disk: string;
  readonly blockSize: number;
}

/** Its phys are, in order: those for its devices, its uplink, its extra links, and its enclosure's. */
export interface ExpanderPlan extends CommonPlan {
  readonly role: "expander";
  readonly type: "expander";
  readonly linkRate: LinkRate | undefined;
  readonly upstreamPhys: readonly number[];
  readonly phyCount: number;
  readonly virtualPhy: number | undefined;
  readonly routeIndexes: number | undefined;
}

export interface EnclosurePlan extends CommonPlan {
  readonly role: "enclosure";
  readonly type: "enclosure";
  readonly eiioe: boolean;
  /** In the order of their numbers, each with the disk that belongs in it. */
  readonly bays: readonly { readonly phy: number; readonly disk: string | undefined }[];
}

/** One device, with nothing left to work out. */
export type DevicePlan = DiskPlan | SecondPortPlan | ExpanderPlan | EnclosurePlan;

/** One end of a cable that is no device's own link. */
export interface CableEnd {
  readonly expander: string;
  readonly phy: number;
}

/** A resolved topology, in the order of the file, with each expander before its devices. */
export interface Plan {
  readonly controllers: 1 | 2;
  readonly quirks: HostOptions["quirks"];
  readonly devices: readonly DevicePlan[];
  readonly extraLinks: readonly (readonly [CableEnd, CableEnd])[];
}
