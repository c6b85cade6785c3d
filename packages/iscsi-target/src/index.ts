export { type IscsiOptions, type IscsiServer, serveIscsi } from "./server.js";
export type { IscsiTarget } from "./target/target.js";
