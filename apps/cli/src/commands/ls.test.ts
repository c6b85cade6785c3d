import { expect, test } from "vitest";
import { runScil } from "../testing/run-scil.js";

const files = {
  "t.yaml": `devices:
  - { name: far, type: sata-disk, size: 20TB, model: BIG, controller: 1, phy: 2 }
  - { name: db, type: sas-disk, size: 1GiB, model: FAST, blockSize: 4096, count: 2 }`,
};

test("ls draws the devices under their controllers", async () => {
  const { status, stdout } = await runScil(["ls", "t.yaml"], files);
  expect(stdout.replace(/5[0-9a-f]{15}/g, "ADDRESS").split("\n")).toEqual([
    "controller 0",
    "├─ phy 0  db0  sas-disk   1 GiB  4096 B blocks  FAST  ADDRESS",
    "└─ phy 1  db1  sas-disk   1 GiB  4096 B blocks  FAST  ADDRESS",
    "controller 1",
    "└─ phy 2  far  sata-disk  20 TB  512 B blocks   BIG   ADDRESS",
    "",
  ]);
  expect(status).toBe(0);
});

test("ls --json gives a flat list in the order of the file", async () => {
  const { devices } = JSON.parse((await runScil(["ls", "t.yaml", "--json"], files)).stdout);
  const sasAddress = expect.stringMatching(/^5[0-9a-f]{15}$/);
  expect(devices).toMatchObject([
    { name: "far", type: "sata-disk", parent: null, sasAddress, model: "BIG", blockSize: 512, blocks: 39_062_500_000 },
    { name: "db0", type: "sas-disk", parent: null, sasAddress, model: "FAST", blockSize: 4096, blocks: 262_144 },
    { name: "db1" },
  ]);
});
