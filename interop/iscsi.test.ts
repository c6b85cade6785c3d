// Real initiators against `scil serve`: every command crosses the whole stack.
import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startServe, tryScil, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { runTool } from "./support/tools.js";

const DISKS = [
  { name: "sata", type: "sata-disk", size: "64MiB" },
  { name: "sas", type: "sas-disk", size: "64MiB" },
];

/** A 64 MiB ext4 image that holds about 20 MiB in files of many sizes, no two blocks alike. */
async function makeFileSystem(folder: string): Promise<string> {
  const tree = join(folder, "tree");
  for (let index = 0; index < 40; index++) {
    const directory = join(tree, `folder${index % 5}`);
    mkdirSync(directory, { recursive: true });
    const bytes = createHash("shake128", { outputLength: 1 + index ** 3 * 33 })
      .update(String(index))
      .digest();
    writeFileSync(join(directory, `file${index}`), bytes);
  }
  const image = join(folder, "source.img");
  await runTool("mke2fs", "-q", "-t", "ext4", "-d", tree, image, "64M");
  return image;
}

test.each(["SIGTERM", "SIGINT"] as const)("ext4 written to a SATA and a SAS disk is whole after %s", async (signal) => {
  const folder = tempFolder();
  const source = await makeFileSystem(folder);
  const disks = DISKS.map((disk) => ({ ...disk, image: `${disk.name}.img` }));
  const server = await startServe(writeTopology(folder, disks));

  await Promise.all(
    disks.map(async ({ name }) => {
      // Old contents, so that the image's zeroes have to be written too.
      await runTool("qemu-io", "-f", "raw", "-c", "write -P 0x5a 0 64M", server.url(name));
      await runTool("qemu-img", "convert", "-n", "-f", "raw", "-O", "raw", source, server.url(name));
      const verdict = await runTool("qemu-img", "compare", "-f", "raw", "-F", "raw", source, server.url(name));
      expect(verdict).toBe("Images are identical.\n");
    }),
  );

  expect(await server.stop(signal)).toEqual({ status: 0, stderr: "" });
  for (const { image } of disks) {
    await runTool("e2fsck", "-fn", join(folder, image));
    await runTool("cmp", source, join(folder, image));
  }
});

test("iscsi-ls -s lists both disks with their sizes", async () => {
  const { portal } = await startServe(writeTopology(tempFolder(), DISKS));
  const listing = (await runTool("iscsi-ls", "-s", `iscsi://${portal}`)).replace(/\s+/g, " ");
  for (const { name } of DISKS) {
    // iscsi-ls multiplies the last block's address, and rounds down.
    expect(listing).toContain(`:${name} Portal:${portal},1 Lun:0 Type:DIRECT_ACCESS (Size:63M)`);
  }
});

test("iscsi-inq describes both disks, and tells them apart", async () => {
  const { url } = await startServe(writeTopology(tempFolder(), DISKS));
  const [sata, sas] = await Promise.all(DISKS.map(({ name }) => runTool("iscsi-inq", url(name))));
  for (const inquiry of [sata, sas]) {
    expect(inquiry).toContain("Peripheral Device Type:DIRECT_ACCESS");
    expect(inquiry).toMatch(/^Product:\S/m);
  }
  expect(sata).toMatch(/^Vendor:ATA {5}$/m);
  expect(sas).toMatch(/^Vendor:(?!ATA )\S/m);

  const serials = await Promise.all(DISKS.map(({ name }) => runTool("iscsi-inq", "-e", "1", "-c", "128", url(name))));
  for (const serial of serials) expect(serial).toMatch(/^Unit Serial Number:\[ *\w/);
  expect(serials[0]).not.toBe(serials[1]);
});

test.each(["sata-disk", "sas-disk"])("a 20 TB %s reads back its last block", async (type) => {
  const { url } = await startServe(writeTopology(tempFolder(), [{ name: "big", type, size: "20TB" }]));
  expect(await runTool("iscsi-readcapacity16", "-s", url("big"))).toBe(`${20e12}\n`);

  const qemuIo = (command: string) => runTool("qemu-io", "-f", "raw", "-c", command, url("big"));
  const lastLba = 20e12 / 512 - 1;
  await qemuIo(`write -P 0xa7 ${lastLba * 512} 512`);
  expect(await qemuIo(`read -P 0xa7 ${lastLba * 512} 512`)).toContain("read 512/512 bytes");
  // Its neighbour, and where an address cut to 28 or 32 bits would have landed.
  for (const lba of [lastLba - 1, lastLba % 2 ** 28, lastLba % 2 ** 32]) await qemuIo(`read -P 0 ${lba * 512} 512`);
});

test("a port in use is one clear line and a failure", async () => {
  const topology = writeTopology(tempFolder(), DISKS);
  const { portal } = await startServe(topology);
  const { status, stdout, stderr } = await tryScil("serve", topology, "--listen", portal);
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  expect(stderr).toMatch(/^[^\n]*in use[^\n]*\n$/);
  expect(stderr).toContain(portal);
});

test("QEMU reads and writes disks with 4096-byte blocks", async () => {
  const disks = DISKS.map((disk) => ({ ...disk, blockSize: 4096 }));
  const server = await startServe(writeTopology(tempFolder(), disks));
  for (const { name } of disks) {
    const commands = ["read -P 0 0 1M", "write -P 7 4k 64k", "read -P 7 4k 64k"].flatMap((command) => ["-c", command]);
    const output = await runTool("qemu-io", "-f", "raw", ...commands, server.url(name));
    expect(output.match(/^(read|wrote) \d+|failed/gm)).toEqual(["read 1048576", "wrote 65536", "read 65536"]);
  }
});
