import { Cursor, type Side, type Workload } from "./workload.js";

/** The least that an I/O can cost: one copy from its place into one of as many buffers as the stack uses. */
export function bareLoop(workload: Workload): Side {
  const { contents, transferBytes, depth } = workload;
  const cursor = new Cursor(workload);
  const buffers = Array.from({ length: depth }, () => new Uint8Array(transferBytes));
  return async (ios) => {
    for (let count = 0; count < ios; count++) {
      const offset = cursor.nextOffset();
      buffers[count % depth]?.set(contents.subarray(offset, offset + transferBytes));
    }
  };
}
