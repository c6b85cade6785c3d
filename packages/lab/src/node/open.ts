import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { objectSource, type Source } from "../input/source.js";
import { Lab } from "../lab/lab.js";
import { type AdapterFactory, type LabOptions, Shelf } from "../shelf/shelf.js";
import type { ImageOpener } from "../shelf/workshop.js";
import { BUILT_IN_TOPOLOGY } from "../topology/built-in.js";
import type { Plan } from "../topology/plan.js";
import { resolveTopology } from "../topology/resolve.js";
import type { Topology } from "../topology/topology.js";
import { dumpsIn } from "./dumps.js";
import { imagesIn } from "./images.js";

/** A topology file, an object, or undefined for the built-in topology. */
export type TopologySource = string | URL | Topology | undefined;

/**
 * Brings up a topology, and resolves when discovery is done. Images are relative to the file, or for an object to the
 * working directory. Rejects with an InputError.
 */
export async function openLab(topology?: TopologySource, options: LabOptions = {}): Promise<Lab> {
  return Lab.open(...(await loadTopology(topology)), options);
}

/** Builds a topology's devices and cables them to controllers that some other driver will run. */
export async function openShelf(
  topology: TopologySource,
  createAdapter: AdapterFactory,
  options: LabOptions = {},
): Promise<Shelf> {
  return new Shelf(...(await loadTopology(topology)), createAdapter, options);
}

export async function loadTopology(topology: TopologySource = BUILT_IN_TOPOLOGY): Promise<[Plan, ImageOpener]> {
  const given = topology instanceof URL ? fileURLToPath(topology) : topology;
  return typeof given === "string"
    ? planIn(dirname(given), await readSource(given))
    : planIn(".", objectSource("topology", given));
}

/** Resolves a topology whose images and dumps are relative to a folder. */
export function planIn(folder: string, source: Source): [Plan, ImageOpener] {
  return [resolveTopology(source, dumpsIn(folder)), imagesIn(folder)];
}

export async function readSource(file: string): Promise<Source> {
  // Loaded here, so that a lab without a file does not wait for the YAML parser.
  return (await import("./file-source.js")).fileSource(file);
}
