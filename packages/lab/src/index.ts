export type { CommandStep, LogEntry, LogKind } from "@scil/sci-base";
export { DeliveryError, ScsiError } from "@scil/sci-host";
export type { Fault } from "./faults/schema.js";
export { InputError } from "./input/input-error.js";
export { formatSize, parseSize } from "./input/size.js";
export type { Lab } from "./lab/lab.js";
export type { LabDevice } from "./lab/lab-device.js";
export { openLab } from "./lab/open.js";
export { type AdapterFactory, FlushError, type LabOptions, type Shelf, type ShelfDevice } from "./shelf/shelf.js";
export type { Lights } from "./shelf/workshop.js";
export type {
  DeviceKeys,
  DiskKeys,
  DriveKeys,
  ExpanderKeys,
  SataDiskKeys,
  Topology,
  TopologyDevice,
} from "./topology/topology.js";
