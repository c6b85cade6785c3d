export * from "./cable/phy.js";
export * from "./cable/ports.js";
export * from "./sas/address.js";
export * from "./sas/identify-frame.js";
export * from "./sas/ssp.js";
export * from "./scsi/logical-unit.js";
export * from "./bytes.js";
