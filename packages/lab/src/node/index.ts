export * from "../index.js";
export { openLab } from "./open.js";
