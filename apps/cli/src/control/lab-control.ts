import type { Lab } from "@scil/lab";
import { listDevices } from "../device-list.js";
import type { Controlled } from "./server.js";

export function controlOf(lab: Lab): Controlled {
  const devices: Controlled["devices"] = {
    pull: (name) => move(lab, "pull", name),
    insert: (name) => move(lab, "insert", name),
    inject: (name, fault) => lab.inject(name, fault),
    clear: (name) => lab.clear(name),
  };
  return { devices, settled: () => lab.settled(), list: (json) => listDevices(lab, json) };
}

/** Pulls or inserts a device, and says so in the log, as a scenario's step does. */
export function move(lab: Lab, action: "pull" | "insert", name: string): Promise<void> {
  lab.log.write("fault", lab.device(name).name, action === "pull" ? "pulled" : "inserted");
  return lab[action](name);
}
