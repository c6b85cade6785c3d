import { Random } from "@scil/sci-base";
import type { Side, Workload } from "./workload.js";

/** The least that a read can cost: one copy from a random place into one of as many buffers as the stack uses. */
export function bareLoop({ contents, transferBytes, depth }: Workload): Side {
  const random = new Random(1);
  const places = Math.floor(contents.length / transferBytes);
  const buffers = Array.from({ length: depth }, () => new Uint8Array(transferBytes));
  return async (reads) => {
    for (let count = 0; count < reads; count++) {
      const offset = random.below(places) * transferBytes;
      buffers[count % depth]?.set(contents.subarray(offset, offset + transferBytes));
    }
  };
}
