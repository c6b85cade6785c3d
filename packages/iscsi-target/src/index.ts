export { type ChapAccount, type ChapCredentials, checkChapCredentials } from "./login/credentials.js";
export { isLoopback } from "./login/loopback.js";
export { type IscsiOptions, type IscsiServer, serveIscsi } from "./server.js";
export type { IscsiTarget } from "./target/target.js";
