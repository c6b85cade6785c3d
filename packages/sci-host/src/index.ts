export { describeMachines, MAX_TRANSFER_BYTES } from "@scil/scif-sas";
export { BlockAccess, type CommandOptions, type CommandResult, type CommonOptions } from "./device/block-access.js";
export type { HostDevice } from "./device/host-device.js";
export { DmaMemory } from "./dma-memory.js";
export { DeliveryError, type DeliveryFailure, ScsiError } from "./errors.js";
export { Host, type HostOptions } from "./host.js";
