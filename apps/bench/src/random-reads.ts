import { openLab } from "@scil/lab";
import { Random } from "@scil/sci-base";
import { bareLoop } from "./bare-loop.js";
import { type Comparison, compare, type Effort } from "./compare.js";
import { stackReads } from "./stack-reads.js";
import type { Workload } from "./workload.js";

export const TRANSFER_BYTES = 4096;
export const DEPTH = 32;

/** Random contents for a disk: reading holes measures nothing. */
export function createWorkload(sizeBytes: number): Workload {
  const random = new Random(0);
  const words = new Uint32Array((sizeBytes - (sizeBytes % TRANSFER_BYTES)) / Uint32Array.BYTES_PER_ELEMENT);
  for (let index = 0; index < words.length; index++) words[index] = random.uint32();
  return { contents: new Uint8Array(words.buffer), transferBytes: TRANSFER_BYTES, depth: DEPTH };
}

/** Fills one disk in RAM, then compares reads of it through the whole stack with the bare loop. */
export async function randomReads(
  type: "sas-disk" | "sata-disk",
  workload: Workload,
  effort: Effort,
): Promise<Comparison> {
  const lab = await openLab({ devices: [{ name: "disk", type, size: workload.contents.length }] }, { clock: "wall" });
  try {
    const disk = lab.device("disk");
    await disk.write(0, workload.contents);
    return await compare(stackReads(disk, workload), bareLoop(workload), effort);
  } finally {
    await lab.close();
  }
}
