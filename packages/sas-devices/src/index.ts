export type { DiskOptions } from "./disk/options.js";
export type { DiskFault } from "./faults/disk-fault.js";
export type { Medium, MediumFailure } from "./media/medium.js";
export { RamMedium } from "./media/ram-medium.js";
export { SasDisk, type SasDiskOptions } from "./sas-disk/sas-disk.js";
export { SataDisk, type SataDiskOptions } from "./sata-disk/sata-disk.js";
