import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { openLab } from "@scil/lab";
import { expect, test } from "vitest";
import { complaints, inGuest } from "./support/linux.js";
import { tryScil, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { runTool, tryTool } from "./support/tools.js";

const FOUR_DISKS = [
  { name: "sas0", type: "sas-disk", size: "600GB", model: "FIRST SAS" },
  { name: "sata0", type: "sata-disk", size: "64GiB", model: "FIRST SATA" },
  { name: "sas1", type: "sas-disk", size: "4TB", blockSize: 4096, model: "SECOND SAS" },
  { name: "sata1", type: "sata-disk", size: "20TB", model: "SECOND SATA" },
];
const LIST = "for d in /sys/block/sd*; do echo $(cat $d/device/model) $(cat $d/size); done | sort";
const LISTED = "FIRST SAS 1171875000\nFIRST SATA 134217728\nSECOND SAS 7812500000\nSECOND SATA 39062500000\n";
const md5 = (bytes) => createHash("md5").update(bytes).digest("hex");

test("Linux finds two SAS and two SATA disks without complaint, and again after isci is reloaded", async () => {
  const reload = `rmmod isci; ls /sys/block; modprobe isci; until [ $(ls /sys/block | wc -l) = 4 ]; do sleep 0.3; done`;
  const { stdout, log } = await inGuest(writeTopology(tempFolder(), FOUR_DISKS), `${LIST}; echo; ${reload}; ${LIST}`);
  expect(stdout).toBe(`${LISTED}\n${LISTED}`);
  const [beforeReload] = log.split(/Synchronizing SCSI cache/);
  expect(beforeReload).toContain("Attached SCSI disk");
  expect(complaints(beforeReload)).toEqual([]);
  expect(log).not.toMatch(/scil: scu|WARNING/);
});

test("ext4 made in the guest passes e2fsck, and our own stack reads the bytes that Linux did", async () => {
  const folder = tempFolder();
  const names = ["sas", "sata"];
  // The second disk is on the second controller, which Linux finds by the size of the BARs.
  const disks = names.map((name, controller) => ({
    name,
    type: `${name}-disk`,
    size: "16MiB",
    image: `${name}.img`,
    controller,
  }));
  const topology = writeTopology(folder, disks);
  const { stdout, log } = await inGuest(
    topology,
    `for name in sas sata; do
       mkfs.ext4 -q /dev/scil/$name && mount /dev/scil/$name /mnt
       cp /usr/bin/busybox /mnt/ && echo hello $name >/mnt/note && umount /mnt
       echo $(md5sum </dev/scil/$name) $(md5sum </usr/bin/busybox)
     done`,
  );
  expect(complaints(log)).toEqual([]);
  const lab = await openLab(topology);
  for (const [index, name] of names.entries()) {
    const [diskSum, , fileSum] = stdout.split("\n")[index].split(" ");
    const image = join(folder, `${name}.img`);
    await runTool("e2fsck", "-fn", image);
    expect(await runTool("debugfs", "-R", "cat note", image)).toBe(`hello ${name}\n`);
    await runTool("debugfs", "-R", `dump busybox ${folder}/copy`, image);
    expect(md5(readFileSync(join(folder, "copy")))).toBe(fileSum);
    expect(md5(await lab.device(name).read(0, lab.device(name).blocks))).toBe(diskSum);
  }
  await lab.close();
});

test("a command gets its arguments as they were, and only its own output and status come back", async () => {
  const words = ["two words", "it's", '"$HOME"', "", "a\nb", "--help", "*", "é\\"];
  const script = 'printf "<%s>" "$@"; echo oops >&2; exit 7';
  const result = await tryScil("linux", writeTopology(tempFolder(), []), "--", "sh", "-c", script, "sh", ...words);
  expect(result).toEqual({ status: 7, stdout: words.map((word) => `<${word}>`).join(""), stderr: "oops\n" });
});

test("with no command, the shell reads standard input", async () => {
  const topology = writeTopology(tempFolder(), []);
  const pipeline = `echo 'echo $((6 * 7)); exit 5' | "$0" apps/cli/bin/scil.js linux "$1"`;
  const { status, stdout } = await tryTool("sh", "-c", pipeline, process.execPath, topology);
  expect([status, stdout]).toEqual([5, expect.stringContaining("\n42\r")]);
});

test("a guest that hangs is ended by a timeout that says so", async () => {
  const { status, stderr } = await tryScil(
    "linux",
    writeTopology(tempFolder(), []),
    "--timeout",
    "12",
    "--",
    "sleep",
    "1000",
  );
  expect([status, stderr]).toEqual([
    1,
    expect.stringContaining("scil: timeout: the guest did not finish the command in 12 s"),
  ]);
});

test("a developer's own kernel boots, with the modules of their initrd", async () => {
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "scil");
  const built = join(
    cache,
    readdirSync(cache).find((name) => /^linux-\d+-\w+$/.test(name)),
  );
  const folder = tempFolder();
  const pack = `cd "$0" && cpio -id --quiet <"$1/initramfs" && mv scil/usr/lib . && touch lib/modules/mine &&
    find lib -path 'lib/modules*' -o -path lib | cpio -o -H newc --quiet | gzip -1 >initrd`;
  await runTool("sh", "-c", pack, folder, built);
  const flags = ["--kernel", join(built, "kernel"), "--initrd", join(folder, "initrd")];
  const { stdout } = await tryScil(
    "linux",
    writeTopology(folder, FOUR_DISKS.slice(0, 1)),
    ...flags,
    "--",
    "ls",
    "/lib/modules/mine",
    "/dev/scil/sas0",
  );
  expect(stdout).toBe("/dev/scil/sas0\n/lib/modules/mine\n");
});

test("without apt, or with a file that is no kernel, one line says what is needed", async () => {
  const folder = tempFolder();
  const bare = await tryTool(
    "env",
    "PATH=/nowhere",
    `XDG_CACHE_HOME=${folder}`,
    process.execPath,
    "apps/cli/bin/scil.js",
    "linux",
    "--",
    "true",
  );
  expect([bare.status, bare.stderr]).toEqual([
    1,
    expect.stringContaining("apt-get is not installed: the guest is built from Debian"),
  ]);
  const wrongKernel = await tryScil("linux", "--kernel", "LICENSE", "--", "true");
  expect([wrongKernel.status, wrongKernel.stderr]).toEqual([2, expect.stringMatching(/^LICENSE: not a bzImage.*\n$/)]);
});

test("a cache that cannot be written is one line", async () => {
  const command = [process.execPath, "apps/cli/bin/scil.js", "linux", "--", "true"];
  const { status, stderr } = await tryTool("env", "XDG_CACHE_HOME=/dev/null", ...command);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/once\nscil: \/dev\/null\/scil: not a directory\n$/)]);
});

test("a signal ends the guest's build at once, and leaves nothing in the cache", async () => {
  const folder = tempFolder();
  writeFileSync(join(folder, "apt-get"), "#!/bin/sh\nkill $PPID; read line", { mode: 0o755 });
  const command = [process.execPath, "apps/cli/bin/scil.js", "linux", "--", "true"];
  const { status, stderr } = await tryTool("env", `PATH=${folder}`, `XDG_CACHE_HOME=${folder}`, ...command);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/lists\nscil: the guest was interrupted\n$/)]);
  expect(readdirSync(join(folder, "scil"))).toEqual([]);
});

test("a reader that has seen enough ends the command, as SIGPIPE would", async () => {
  const pipeline = `{ "$0" apps/cli/bin/scil.js linux "$1" -- yes; echo $? >&2; } | head -1`;
  const { stdout, stderr } = await tryTool("sh", "-c", pipeline, process.execPath, writeTopology(tempFolder(), []));
  expect([stdout, stderr]).toEqual(["y\n", expect.stringMatching(/^141$/m)]);
});
