import { type LabDevice, openLab } from "@scil/lab";
import { deviceTree } from "../device-tree.js";
import { SHOW_PROBLEMS } from "../problems.js";

/** `scil ls`: what the host found, which is not always what the topology lists. */
export async function ls(topology: string | undefined, { json }: { json?: boolean }): Promise<void> {
  const lab = await openLab(topology, SHOW_PROBLEMS);
  try {
    const found = lab.devices.filter((device) => device.present);
    console.log(json ? JSON.stringify({ devices: found.map(toJson) }, undefined, 2) : deviceTree(found));
    for (const { name, present } of lab.devices) {
      if (!present) console.error(`scil: the host did not find ${name}`);
    }
  } finally {
    await lab.close();
  }
}

function toJson(device: LabDevice): object {
  const { name, type, controller, phy, sasAddress, vendor, model, serial, firmware, blockSize, blocks } = device;
  // A device on a controller's own phy has no parent.
  return { name, type, parent: null, controller, phy, sasAddress, vendor, model, serial, firmware, blockSize, blocks };
}
