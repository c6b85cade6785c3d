export { type ControllerConfiguration, type ControllerUsage, MAX_TRANSFER_BYTES, type Quirks } from "@scil/scif-sas";
export { BlockAccess, type CommandOptions, type CommandResult, type IoOptions } from "./device/block-access.js";
export type { HostDevice } from "./device/host-device.js";
export type { ChangeListener } from "./device/registry.js";
export { DmaMemory } from "./dma-memory.js";
export { DeliveryError, type DeliveryFailure, ScsiError } from "./errors.js";
export { Host, type HostOptions } from "./host.js";
export { describeMachines } from "./machines.js";
export type { DeviceType } from "./nexus/probe.js";
