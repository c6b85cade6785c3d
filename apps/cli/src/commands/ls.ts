import { openLab } from "@scil/lab";
import { listDevices } from "../device-list.js";
import { SHOW_PROBLEMS } from "../problems.js";
import { ctl } from "./ctl.js";

const MAX_NAMED = 8;

/** `scil ls`: what the host found, which is not always what the topology lists. Under `scil exec`, of the running lab. */
export async function ls(topology: string | undefined, { json }: { json?: boolean }): Promise<void> {
  if (topology === undefined && process.env.SCIL_CONTROL) return ctl({ action: "ls", json: json ?? false }, undefined);
  const lab = await openLab(topology, SHOW_PROBLEMS);
  try {
    console.log(listDevices(lab, json ?? false));
    const missing = lab.devices.filter((device) => !device.present).map((device) => device.name);
    const more = missing.length > MAX_NAMED ? ` and ${missing.length - MAX_NAMED} more` : "";
    if (missing.length > 0)
      console.error(`scil: the host did not find ${missing.slice(0, MAX_NAMED).join(", ")}${more}`);
  } finally {
    await lab.close();
  }
}
