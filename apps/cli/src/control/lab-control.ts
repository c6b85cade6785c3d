import type { Lab } from "@scil/lab";
import { listDevices } from "../device-list.js";
import type { Controlled } from "./server.js";

export function controlOf(lab: Lab): Controlled {
  return { devices: lab, settled: () => lab.settled(), list: (json) => listDevices(lab, json) };
}
