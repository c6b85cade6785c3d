export type { ControllerConfiguration } from "./controller/configuration.js";
export { type ControllerListener, CoreController } from "./controller/controller.js";
export { describeMachines } from "./machines.js";
export type { BusAddress, DmaAllocator, DmaBlock, Platform } from "./platform.js";
export type { Attachment, CorePort } from "./port/port.js";
export type { CoreDevice, DeviceDescription, DeviceListener, NotReadyReason } from "./remote-device/remote-device.js";
export { type CoreRequest, MAX_TRANSFER_BYTES, type RequestListener, type StpCommand } from "./request/request.js";
