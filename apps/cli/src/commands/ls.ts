import { openLab } from "@scil/lab";
import { listDevices } from "../device-list.js";
import { SHOW_PROBLEMS } from "../problems.js";

/** `scil ls`: what the host found, which is not always what the topology lists. */
export async function ls(topology: string | undefined, { json }: { json?: boolean }): Promise<void> {
  const lab = await openLab(topology, SHOW_PROBLEMS);
  try {
    console.log(listDevices(lab, json ?? false));
    for (const { name, present } of lab.devices) {
      if (!present) console.error(`scil: the host did not find ${name}`);
    }
  } finally {
    await lab.close();
  }
}
