export type { BusAddress, ControllerConfiguration, DmaAllocator, DmaBlock, Platform } from "@scil/scic-core";
export { MAX_TRANSFER_BYTES } from "@scil/scic-core";
export type { Controller } from "./controller/controller.js";
export type { Domain } from "./domain/domain.js";
export { Library } from "./library.js";
export type { Placement, RemoteDevice } from "./remote-device/remote-device.js";
export type { Io, IoResult } from "./request/io-request.js";
export type { Task, TaskKind } from "./request/task-request.js";
export type { FrameworkUser, Quirks } from "./user.js";
