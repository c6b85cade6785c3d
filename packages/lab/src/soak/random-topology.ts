import type { Random } from "@scil/sci-base";
import type { Topology, TopologyDevice } from "../topology/topology.js";

export interface Cast {
  readonly topology: Topology;
  readonly disks: readonly { readonly name: string; readonly sata: boolean }[];
  /** The disks that are cabled to a controller. */
  readonly direct: readonly string[];
  readonly expanders: readonly string[];
  readonly enclosures: readonly string[];
  readonly cdroms: readonly string[];
}

/** Few devices, so that faults meet each other often, in every arrangement that the stack has code for. */
export function randomTopology(random: Random): Cast {
  const disks: { name: string; sata: boolean }[] = [];
  const expanders: string[] = [];
  const enclosures: string[] = [];
  const some = <Item>(most: number, make: () => Item): Item[] => Array.from({ length: 1 + random.below(most) }, make);

  const disk = (twoPaths = false): TopologyDevice => {
    const [name, sata] = [`d${disks.length}`, random.chance(0.5)];
    disks.push({ name, sata });
    if (twoPaths && !sata) disks.push({ name: `${name}-b`, sata });
    return {
      name,
      type: sata ? "sata-disk" : "sas-disk",
      size: "64MiB",
      blockSize: random.chance(0.15) ? 4096 : 512,
      linkRate: random.pick([1.5, 3, 6, 6] as const),
      latencyMs: random.pick([0, 0, 0.01, 1, 8]),
    };
  };
  const expander = (depth: number, twoPaths: boolean): TopologyDevice => {
    const name = `x${expanders.length}`;
    const enclosure = random.chance(0.2);
    expanders.push(name, ...(twoPaths ? [`${name}-b`] : []));
    if (enclosure) enclosures.push(`${name}-ses`);
    const devices = some(3, () => disk(twoPaths));
    if (depth < 2 && random.chance(0.3)) devices.push(expander(depth + 1, twoPaths));
    const linkRate = random.pick([3, 6, 6] as const);
    const keys = { width: random.pick([1, 2]), selfConfiguring: random.chance(0.6), dualPath: twoPaths && depth === 0 };
    return { name, type: "expander", enclosure, linkRate, ...keys, devices };
  };

  const shelves = random.chance(0.65) ? [expander(0, random.chance(0.15))] : [];
  const direct = shelves.length > 0 && random.chance(0.4) ? [] : some(3, () => disk());
  const cdroms = random.chance(0.2) ? ["cd"] : [];
  const drives = cdroms.map((name) => ({ name, type: "cdrom", size: "1MiB" }) as const);
  const topology = { devices: [...shelves, ...direct, ...drives] };
  return { topology, disks, direct: direct.map(({ name }) => name), expanders, enclosures, cdroms };
}
