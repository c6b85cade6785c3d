import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { objectSource } from "../input/source.js";
import { Lab, type LabOptions } from "../lab/lab.js";
import { BUILT_IN_TOPOLOGY } from "../topology/built-in.js";
import { resolveTopology } from "../topology/resolve.js";
import type { Topology } from "../topology/schema.js";
import { imagesIn } from "./images.js";

/**
 * Brings up a topology file, an object or the built-in topology, and resolves when discovery is done. Images are
 * relative to the file, or for an object to the working directory. Rejects with an InputError.
 */
export async function openLab(
  topology: string | URL | Topology = BUILT_IN_TOPOLOGY,
  options: LabOptions = {},
): Promise<Lab> {
  const given = topology instanceof URL ? fileURLToPath(topology) : topology;
  if (typeof given !== "string") {
    return Lab.open(resolveTopology(objectSource("topology", given)), imagesIn("."), options);
  }
  // Loaded here, so that a lab without a file does not wait for the YAML parser.
  const { fileSource } = await import("./file-source.js");
  return Lab.open(resolveTopology(await fileSource(given)), imagesIn(dirname(given)), options);
}
