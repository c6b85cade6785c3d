import { type Lab, openLab, type TopologyDevice } from "@scil/lab";
import { compare, type Measure } from "./compare.js";
import { DISK_TYPES, type Result, type Settings } from "./result.js";

const MOST_DISKS = 1000;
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

/** What `openLab` takes for each disk, over as many labs as it takes to find a thousand. All stay open meanwhile. */
function microsecondsPerDisk(disks: number): Measure {
  return async () => {
    const labs: Lab[] = [];
    const startMs = performance.now();
    while (labs.length * disks < MOST_DISKS) labs.push(await openLab({ devices: [shelvesOf(disks)] }));
    const tookMs = performance.now() - startMs;
    const found = labs.flatMap((lab) => lab.devices).filter((device) => device.present && device.blocks > 0).length;
    for (const lab of labs) await lab.close();
    if (found !== MOST_DISKS) throw new Error(`the hosts found ${found} of ${MOST_DISKS} disks`);
    return (tookMs * 1000) / found;
  };
}

/** A ratio of 1 means that the time is linear in the number of disks. */
export async function* discovery({ rounds }: Settings): AsyncGenerator<Result> {
  for (const disks of [10, MOST_DISKS]) {
    const times = await compare(microsecondsPerDisk(disks), microsecondsPerDisk(100), rounds);
    yield { name: `${disks} disks`, unit: "µs a disk", ...times };
  }
}
