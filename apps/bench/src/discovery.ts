import { openLab, type Topology } from "@scil/lab";
import { summarize } from "./compare.js";

export const DISK_COUNTS = [100, 400, 1000];
const DISKS_PER_SHELF = 20;
const SHELVES_PER_RACK = 5;

/** Half SAS and half SATA, three expanders deep. The count is a multiple of 100. */
function topologyOf(disks: number): Topology {
  const count = DISKS_PER_SHELF / 2;
  const bays = (["sas", "sata"] as const).map((name) => ({ name, type: `${name}-disk` as const, size: "20TB", count }));
  const shelves = { name: "shelf", type: "expander", count: SHELVES_PER_RACK, width: 4, devices: bays } as const;
  const racks = {
    name: "rack",
    type: "expander",
    count: disks / DISKS_PER_SHELF / SHELVES_PER_RACK,
    width: 4,
    devices: [shelves],
  } as const;
  return { devices: [{ name: "switch", type: "expander", width: 4, devices: [racks] }] };
}

/** The median time that `openLab` takes for each count of disks, after a round to warm up. */
export async function timeDiscovery(rounds: number): Promise<{ disks: number; ms: number }[]> {
  const samples = new Map(DISK_COUNTS.map((disks) => [disks, [] as number[]]));
  for (let round = 0; round <= rounds; round++) {
    for (const [disks, times] of samples) {
      const startMs = performance.now();
      const lab = await openLab(topologyOf(disks));
      if (round > 0) times.push(performance.now() - startMs);
      const found = lab.devices.filter((device) => device.present && device.blocks > 0).length;
      await lab.close();
      if (found !== disks) throw new Error(`the host found ${found} of ${disks} disks`);
    }
  }
  return [...samples].map(([disks, times]) => ({ disks, ms: summarize(times).median }));
}
