import { InputError } from "../input/input-error.js";
import { objectSource } from "../input/source.js";
import type { LabOptions } from "../shelf/shelf.js";
import type { ImageOpener } from "../shelf/workshop.js";
import { BUILT_IN_TOPOLOGY } from "../topology/built-in.js";
import { resolveTopology } from "../topology/resolve.js";
import type { Topology } from "../topology/topology.js";
import { Lab } from "./lab.js";

const refuseImage: ImageOpener = ({ place }) => {
  throw new InputError(place, "an image needs Node's file system; leave it out for a disk in RAM");
};

/** Brings up a topology, or the built-in one, and resolves when discovery is done. Rejects with an InputError. */
export async function openLab(topology: Topology = BUILT_IN_TOPOLOGY, options: LabOptions = {}): Promise<Lab> {
  return Lab.open(resolveTopology(objectSource("topology", topology)), refuseImage, options);
}
