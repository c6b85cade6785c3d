import { expect, test } from "vitest";
import { stackIo } from "./stack-io.js";

const workload = { contents: new Uint8Array(65_536).fill(1), transferBytes: 4096, depth: 4 };

function fakeDisk({ fill = 1, status = 0 } = {}) {
  let inFlight = 0;
  return {
    blockSize: 512,
    depths: [],
    submit(task) {
      this.depths.push(++inFlight);
      queueMicrotask(() => {
        inFlight--;
        task.data.fill(fill);
        task.done({ delivery: "completed", status, transferredBytes: task.data.length });
      });
    },
  };
}

test("exactly the reads asked for are made, at the full depth", async () => {
  const disk = fakeDisk();
  await stackIo([disk], workload)(7);
  expect(disk.depths).toEqual([1, 2, 3, 4, 4, 4, 4]);
});

test("a failed read or wrong data fails the benchmark", async () => {
  await expect(stackIo([fakeDisk({ status: 2 })], workload)(7)).rejects.toThrow("status 2");
  await expect(stackIo([fakeDisk({ fill: 0 })], workload)(7)).rejects.toThrow("wrong data");
});
