import type { LinkRate } from "@scil/sas-wire";
import type { Fault } from "../faults/schema.js";

/** The contents of a topology file, as an object. */
export interface Topology {
  /** For editors. scil ignores it. */
  readonly $schema?: string | undefined;
  readonly version?: 1 | undefined;
  /** Habits of real adapters, for every SATA device. */
  readonly quirks?: readonly ("strict-sense" | "lost-registers" | "unmap-needs-zeroes")[] | undefined;
  readonly devices: readonly TopologyDevice[];
}

/** One entry of a topology's `devices`. A disk with `clone` may leave its type to the dump. */
export type TopologyDevice =
  | ({ readonly type: "sas-disk" } & DiskKeys)
  | ({ readonly type: "sata-disk" } & SataDiskKeys)
  | ({ readonly type?: undefined; readonly clone: string } & DiskKeys)
  | ({ readonly type: "cdrom" } & DriveKeys)
  | ({ readonly type: "expander" } & ExpanderKeys);

/** What every entry of a topology may say. */
export interface DeviceKeys {
  /** Lower-case letters, digits, "-" and ".". */
  readonly name: string;
  /** Makes this many devices, and adds 0, 1, … to the name. */
  readonly count?: number | undefined;
  /** 0 or 1. */
  readonly controller?: number | undefined;
  /** Of its controller or its expander. By default phys are given out in order. */
  readonly phy?: number | undefined;
  /** Those that it starts with. */
  readonly faults?: readonly Fault[] | undefined;
  /** Its fastest rate, in Gb/s. */
  readonly linkRate?: LinkRate | undefined;
}

/** What the entry of a disk or a CD-ROM drive may say. */
export interface DriveKeys extends DeviceKeys {
  /** Bytes, or a size such as "4TB" or "64GiB". The default is that of the image. */
  readonly size?: number | string | undefined;
  /** The path of a raw image. Without one the blocks are in RAM. */
  readonly image?: string | undefined;
  readonly model?: string | undefined;
  readonly serial?: string | undefined;
  readonly firmware?: string | undefined;
  /** How long each command takes. */
  readonly latencyMs?: number | undefined;
}

/** What the entry of a disk may say. */
export interface DiskKeys extends DriveKeys {
  readonly blockSize?: 512 | 4096 | undefined;
  /** The path of a real drive's dump. */
  readonly clone?: string | undefined;
  readonly readOnly?: boolean | undefined;
}

/** What the entry of a SATA disk may say. */
export interface SataDiskKeys extends DiskKeys {
  /** Makes it host-managed, with zones of this size. */
  readonly zoneSize?: number | string | undefined;
}

/** What the entry of an expander may say. */
export interface ExpanderKeys extends DeviceKeys {
  readonly devices?: readonly TopologyDevice[] | undefined;
  /** The phys in its link to its parent. */
  readonly width?: number | undefined;
  /** The phys for its devices. Those left over are empty bays. */
  readonly phys?: number | undefined;
  /** Adds an SES device, NAME-ses. */
  readonly enclosure?: boolean | undefined;
  /** The enclosure's element indexes count the overall element. */
  readonly eiioe?: boolean | undefined;
  /** Cables it to both controllers. The second path's devices are named NAME-b. */
  readonly dualPath?: boolean | undefined;
  /** With false, the host must fill its route tables. */
  readonly selfConfiguring?: boolean | undefined;
  /** The entries in each phy's route table, for the host to fill. */
  readonly routeIndexes?: number | undefined;
  /** Runs one more cable to the named expander, which makes a loop. */
  readonly extraLinkTo?: string | undefined;
}
