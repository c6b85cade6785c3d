import { openLab, type TopologyDevice } from "@scil/lab";
import { repeat } from "./compare.js";
import { DISK_TYPES, type Result, type Settings } from "./result.js";

const DISKS_PER_SHELF = 20;
const SHELVES_PER_RACK = 5;

/** Half SAS and half SATA, three expanders deep. The count is 10, or a multiple of 100. */
export function shelvesOf(disks: number): TopologyDevice {
  const count = Math.min(disks, DISKS_PER_SHELF) / 2;
  const shelves = disks / count / 2;
  const bays = DISK_TYPES.map(([, type]) => ({ name: type.slice(0, -5), type, size: "20TB", count }));
  const shelf = {
    name: "shelf",
    type: "expander",
    count: Math.min(shelves, SHELVES_PER_RACK),
    width: 4,
    devices: bays,
  } as const;
  const rack = { name: "rack", type: "expander", count: shelves / shelf.count, width: 4, devices: [shelf] } as const;
  return { name: "switch", type: "expander", width: 4, devices: [rack] };
}

/** How long `openLab` takes. */
export async function* discovery({ rounds }: Settings): AsyncGenerator<Result> {
  for (const disks of [1000, 100, 10]) {
    const subject = await repeat(async () => {
      const startMs = performance.now();
      const lab = await openLab({ devices: [shelvesOf(disks)] });
      const tookMs = performance.now() - startMs;
      const found = lab.devices.filter((device) => device.present && device.blocks > 0).length;
      await lab.close();
      if (found !== disks) throw new Error(`the host found ${found} of ${disks} disks`);
      return tookMs;
    }, rounds);
    yield { name: `${disks} disks`, unit: "ms", subject };
  }
}
