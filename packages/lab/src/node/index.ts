export * from "../index.js";
export { openLab, openShelf, type TopologySource } from "./open.js";
