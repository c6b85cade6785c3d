export { C600, type C600Options } from "./c600.js";
export type { DmaPort } from "./controller/host-memory.js";
export { PciFunction, type PciOptions } from "./pci/pci-function.js";
