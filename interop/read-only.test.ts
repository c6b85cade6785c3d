// What outside programs see of a disk with `readOnly`.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startServe, tryScil, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { runTool, tryTool } from "./support/tools.js";

const TYPES = ["sas-disk", "sata-disk"];
const CONTENTS = Buffer.alloc(1024 * 1024, 0x5a);
const SG_DATA_PROTECT = "7";
const CHANGES = [
  "sg_raw -s 512 -i /dev/zero DISK 2a 00 00 00 00 00 00 00 01 00",
  "sg_raw -s 512 -i /dev/zero DISK 2e 00 00 00 00 00 00 00 01 00",
  "sg_raw DISK 04 00 00 00 00 00",
  "sg_raw DISK 48 02 00 00 00 00 00 00 00 00",
  "sg_write_same --lba=0 --num=1 DISK",
  "sg_unmap --force --lba=0 --num=1 DISK",
  "sg_reassign --address=1 DISK",
];

function readOnlyDisk(type: string): { topology: string; image: string } {
  const folder = tempFolder();
  const image = join(folder, "disk.img");
  writeFileSync(image, CONTENTS);
  return { topology: writeTopology(folder, [{ name: "disk", type, image, readOnly: true }]), image };
}

test.each(TYPES)("QEMU reads a read-only %s, and sees its WP bit", async (type) => {
  const url = (await startServe(readOnlyDisk(type).topology)).url("disk");
  await runTool("qemu-io", "-r", "-f", "raw", "-c", "read -P 0x5a 0 1M", url);
  expect((await tryTool("qemu-io", "-f", "raw", "-c", "write 0 4k", url)).stderr).toContain("write protected");
});

test.each(TYPES)("a read-only %s answers every change with DATA PROTECT", async (type) => {
  const { topology, image } = readOnlyDisk(type);
  const script = CHANGES.map((line) => `${line.replace("DISK", "/dev/scil/disk")} >&2; echo $?`).join("\n");
  const { stdout, stderr } = await tryScil("exec", topology, "--", "sh", "-c", script);
  expect(stdout.trim().split("\n"), stderr).toEqual(CHANGES.map(() => SG_DATA_PROTECT));
  expect(readFileSync(image).equals(CONTENTS)).toBe(true);
});
