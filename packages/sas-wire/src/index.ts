export * from "./cable/phy.js";
export * from "./cable/ports.js";
export * from "./scsi/logical-unit.js";
