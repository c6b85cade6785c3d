import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inExec, tryExec } from "./support/exec.js";
import { inGuest } from "./support/linux.js";
import { writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { tryTool } from "./support/tools.js";

async function withDisc() {
  const folder = tempFolder();
  mkdirSync(join(folder, "files"));
  writeFileSync(join(folder, "files/hello.txt"), "hello from the disc\n");
  await tryTool("genisoimage", "-quiet", "-r", "-o", join(folder, "disc.iso"), join(folder, "files"));
  return writeTopology(folder, [{ name: "cd", type: "cdrom", image: "disc.iso" }]);
}

test("sg3_utils reads the disc through SATI and the packet protocol, and gets sense for a write", async () => {
  const topology = await withDisc();
  const output = await inExec(
    topology,
    `sg_inq /dev/scil/cd; sg_readcap /dev/scil/cd; sg_get_config --current /dev/scil/cd
     sg_raw -r 2048 -o volume /dev/scil/cd 28 0 0 0 0 10 0 0 1 0 2>/dev/null; cmp -n 2048 volume disc.iso 0 32768`,
  );
  expect(output).toMatch(/RMB=1[\s\S]*type: cd\/dvd[\s\S]*block length=2048 bytes[\s\S]*Current profile: CD-ROM/);
  const write = await tryExec(topology, "sg_raw -s 2048 -i /dev/zero /dev/scil/cd 2a 0 0 0 0 0 0 0 1 0");
  expect(write.stderr).toContain("Invalid command operation code");
});

test("Linux mounts the disc", async () => {
  const script = "mkdir /disc; mount -t iso9660 -o ro /dev/sr0 /disc; cat /disc/hello.txt";
  const { stdout, log } = await inGuest(await withDisc(), script);
  expect(stdout).toBe("hello from the disc\n");
  expect(log).not.toMatch(/scil: scu|timed? ?out|I\/O error/);
});
