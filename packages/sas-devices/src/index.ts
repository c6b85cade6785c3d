export { Cdrom, type CdromOptions } from "./cdrom/cdrom.js";
export type { AtaErrorRecord, DriveProfile, ErrorCounters, SasProfile, SataProfile } from "./clone/profile.js";
export { Disk } from "./disk/disk.js";
export type { DiskOptions } from "./disk/options.js";
export type { SelfTestKind, SelfTestRecord } from "./disk/self-tests.js";
export type { Bay } from "./enclosure/elements.js";
export { Enclosure, type EnclosureFault, type EnclosureOptions } from "./enclosure/enclosure.js";
export { type Attached, Expander, type ExpanderOptions } from "./expander/expander.js";
export type { ExpanderFault } from "./expander/expander-faults.js";
export type {
  AttributeFault,
  CommandFault,
  DiskFault,
  ProtocolFault,
  ReadingFault,
  Recurrence,
  StateFault,
  Trigger,
} from "./faults/disk-fault.js";
export type { Medium, MediumFailure } from "./media/medium.js";
export { RamMedium } from "./media/ram-medium.js";
export { SasDisk, type SasDiskOptions } from "./sas-disk/sas-disk.js";
export { SataDisk, type SataDiskOptions } from "./sata-disk/sata-disk.js";
