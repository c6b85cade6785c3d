export type { RegisterBus } from "./abi/register-bus.js";
export { C600, type C600Options } from "./c600.js";
export type { Timing } from "./controller/controller.js";
export type { DmaPort } from "./controller/host-memory.js";
export type { Bar } from "./pci/configuration-space.js";
export { PciFunction, type PciOptions } from "./pci/pci-function.js";
