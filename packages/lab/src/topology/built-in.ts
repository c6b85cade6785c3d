import type { Topology } from "./topology.js";

/** The topology of a lab that is given none. Its disks are in RAM, which only their written blocks use. */
export const BUILT_IN_TOPOLOGY: Topology = {
  version: 1,
  devices: [
    { name: "boot", type: "sata-disk", size: "64GiB" },
    { name: "db", type: "sas-disk", size: "4TB", blockSize: 4096 },
    {
      name: "shelf",
      type: "expander",
      width: 2,
      enclosure: true,
      devices: [
        { name: "bay", type: "sata-disk", size: "20TB", count: 8 },
        { name: "fast", type: "sas-disk", size: "600GB", count: 4 },
      ],
    },
  ],
};
