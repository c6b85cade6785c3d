import { copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { inExec, tryExec } from "./support/exec.js";
import { SCIL, startServe, tryScil, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { tryTool } from "./support/tools.js";

function twoDisks() {
  const folder = tempFolder();
  const disk = (name) => ({
    name,
    type: `${name}-disk`,
    size: "1GiB",
    image: `${name}.img`,
    model: `MY ${name}`,
    serial: `SN-${name}`,
  });
  return { folder, topology: writeTopology(folder, [disk("sas"), disk("sata")]) };
}

describe.each(["sas", "sata"])("a %s disk", (name) => {
  const node = `/dev/scil/${name}`;

  test("is described rightly by smartctl, sg_inq, sg_readcap and sdparm, for a user other than root", async () => {
    const script = `id -u; smartctl -i -H ${node}; sg_inq ${node}; sg_readcap --16 ${node}; sdparm --get=WCE ${node}`;
    const output = await inExec(twoDisks().topology, script);
    expect(output).not.toMatch(/^0\n/);
    expect(output).toMatch(new RegExp(`(Device Model|Product): +MY ${name}\n`));
    expect(output).toMatch(/User Capacity: +1,073,741,824 bytes/);
    expect(output).toMatch(name === "sas" ? /SMART Health Status: OK/ : /test result: PASSED/);
    expect(output).toMatch(new RegExp(`Unit serial number: +SN-${name}`));
    expect(output).toMatch(/Number of logical blocks=2097152\n +Logical block length=512/);
    expect(output).toMatch(/^WCE +1 /m);
  });

  test("has in its image what sg_raw and sg_dd wrote", async () => {
    const { folder, topology } = twoDisks();
    const block = Buffer.alloc(512, "scil");
    writeFileSync(join(folder, "block"), block);
    await inExec(
      topology,
      `sg_raw -s 512 -i block ${node} 2a 00 00 00 00 03 00 00 01 00 2>&1; sg_dd if=block of=${node} bs=512 seek=5 count=1 2>&1`,
    );
    const start = readFileSync(join(folder, `${name}.img`)).subarray(3 * 512, 6 * 512);
    expect(start).toEqual(Buffer.concat([block, Buffer.alloc(512), block]));
  });

  test("fails smartctl -H with bit 3 once it is made to, and passes again when cleared", async () => {
    const check = `smartctl -H ${node}; echo "bit $(($? & 8))"`;
    const { stdout } = await tryExec(
      twoDisks().topology,
      `scil ctl inject ${name} smart-failing; ${check}; scil ctl clear ${name}; ${check}`,
    );
    expect(stdout).toMatch(/(FAILED!|IMPENDING FAILURE).*bit 8\n.*(PASSED|OK).*bit 0\n$/s);
  });

  test("reports a bad block with its LBA, until it is written", async () => {
    const read = `sg_raw -r 4096 -o /dev/null ${node} 28 00 00 00 03 e4 00 00 08 00 2>&1`;
    const script = `scil ctl inject ${name} bad-blocks lba=1000 count=2; ${read}; sg_dd if=/dev/zero of=${node} bs=512 seek=1000 count=2; ${read}`;
    const { stdout } = await tryExec(twoDisks().topology, script);
    expect(stdout).toMatch(/Medium Error.*Unrecovered read error.*Info fld=0x3e8 \[1000\].*SCSI Status: Good/s);
  });

  test("answers the block ioctls, survives each reset, and serves twenty tools at once", async () => {
    const many = `for i in $(seq 20); do sg_readcap -b ${node} & done; wait`;
    const output = await inExec(
      twoDisks().topology,
      `blockdev --getsize64 --getss --getpbsz ${node}; for how in -d -t -b; do sg_reset $how ${node}; done; ${many}`,
    );
    expect(output).toBe(`1073741824\n512\n512\n${"0x200000 0x200\n".repeat(20)}`);
  });
});

test("hdparm reads a SATA disk's IDENTIFY data, by SG_IO and by the HDIO calls", async () => {
  const output = await inExec(
    twoDisks().topology,
    "hdparm -I /dev/scil/sata; hdparm -i /dev/scil/sata; smartctl -d ata -H /dev/scil/sata",
  );
  expect(output).toMatch(/Model Number: +MY sata.*LBA48 +user addressable sectors: +2097152.*Checksum: correct/s);
  expect(output).toMatch(/Model=MY sata, FwRev=0001, SerialNo=SN-sata.*PASSED/s);
});

test("listing and scanning show the lab's disks and no others", async () => {
  const output = await inExec(
    twoDisks().topology,
    "ls /dev/scil; echo /dev/scil/*; smartctl --scan | cut -d' ' -f1; smartctl --scan-open | cut -d'#' -f1",
  );
  expect(output).toBe(
    "sas\nsata\n/dev/scil/sas /dev/scil/sata\n/dev/scil/sas\n/dev/scil/sata\n/dev/scil/sas -d scsi \n/dev/scil/sata -d sat \n",
  );
});

test("scatter lists, version 4, threads, fork, dup and a pulled device behave as in Linux", async () => {
  const { folder, topology } = twoDisks();
  copyFileSync(new URL("support/sg-io-client.py", import.meta.url), join(folder, "client.py"));
  expect(await inExec(topology, "/usr/bin/python3 client.py")).toBe(
    "residual\nv4\nthreads-and-fork\ndup-and-exec\nfopen-and-realpath\nothers-untouched\nvanished\n",
  );
});

test("the command's status comes back, and nothing is left behind", async () => {
  const { status, stdout } = await tryScil("exec", "--", "sh", "-c", 'printf %s "$SCIL_CONTROL"; exit 42');
  expect([status, existsSync(join(stdout, ".."))]).toEqual([42, false]);
  expect((await tryScil("exec", "--", "sh", "-c", "kill -TERM $$")).status).toBe(143);
  expect(await tryScil("exec", "--", "no-such-program")).toMatchObject({
    status: 127,
    stderr: "scil: no-such-program: command not found\n",
  });
});

/** Runs a shell script in an empty folder, with `scil` as a function. */
function inShell(script: string) {
  const start = 'cd "$2"; script=$1; scil() { "$0" "$script" "$@"; }';
  return tryTool("sh", "-c", `${start}; ${script}`, process.execPath, SCIL, tempFolder());
}

test.each([
  ["scil ls >/dev/full", 1, "cannot write standard output: no space left on device"],
  ["scil --help >/dev/full", 1, "cannot write standard output: no space left on device"],
  [
    "TMPDIR=/dev/null scil exec -- true",
    1,
    "cannot make a folder in /dev/null: not a directory; choose another with TMPDIR",
  ],
  ["scil exec -- /dev/null/x", 126, "/dev/null/x: cannot be run: not a directory"],
  ["scil exec -- /dev/null", 126, "/dev/null: cannot be run: permission denied"],
  ["scil ctl --control none ls", 1, "no lab answers at none: no such file or directory"],
  ["mkdir gone; cd gone; rmdir ../gone; scil exec --control x -- true", 1, "uv_cwd: no such file or directory"],
])("%s ends with status %i and one line", async (script, status, line) => {
  expect(await inShell(script)).toEqual({ status, stdout: "", stderr: `scil: ${line}\n` });
});

test("a cache that is given by a relative path works the second time too", async () => {
  const script = "export XDG_CACHE_HOME='my cache'; scil exec -- true; scil exec -- ls /dev/scil/db";
  expect(await inShell(script)).toEqual({ status: 0, stdout: "/dev/scil/db\n", stderr: "" });
});

test("a signal before the command has started leaves nothing behind", async () => {
  const slowCompiler = "printf '#!/bin/sh\\nkill $PPID; read line' >cc; chmod +x cc; mkdir tmp";
  const script = `${slowCompiler}; PATH=$PWD XDG_CACHE_HOME=$PWD TMPDIR=$PWD/tmp scil exec -- true; echo $?; ls tmp`;
  expect((await inShell(script)).stdout).toBe("143\n");
});

test.each([
  ["scil alone", "", "os.kill(os.getppid(), SIGINT)"],
  ["the whole process group", "", "os.killpg(0, SIGINT)"],
  ["a group that the command has left", "os.setpgrp()", "os.killpg(os.getppid(), SIGINT)"],
])("the command hears once a signal that is sent to %s", async (_, prepare, send) => {
  // SIGTERM takes the same way as a relayed SIGINT, so by then any second one has come.
  const program = `import os
from signal import *
pthread_sigmask(SIG_BLOCK, [SIGINT, SIGTERM])
os.system("scil ctl ls >/dev/null")
${prepare}
${send}
sigwait([SIGINT])
os.system("scil ctl ls >/dev/null")
os.kill(os.getppid(), SIGTERM)
print(sigwait([SIGINT, SIGTERM]).name)`;
  const result = await tryTool("setsid", process.execPath, SCIL, "exec", "--", "/usr/bin/python3", "-c", program);
  expect(result).toEqual({ status: 0, stdout: "SIGTERM\n", stderr: "" });
});

test("without a compiler, one line says what is needed", async () => {
  const { status, stderr } = await tryTool(
    "env",
    "PATH=/nowhere",
    `XDG_CACHE_HOME=${tempFolder()}`,
    process.execPath,
    SCIL,
    "exec",
    "--",
    "true",
  );
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^scil: there is no C compiler: .*\n$/)]);
});

test("the control socket is its owner's alone, outlasts a kill, and names the valid kinds and keys", async () => {
  const { folder, topology } = twoDisks();
  const socket = join(folder, "control");
  await (await startServe(topology, "--control", socket)).stop("SIGKILL");
  await startServe(topology, "--control", socket);
  const ctl = (...args) => tryScil("ctl", "--control", socket, ...args);
  expect(statSync(socket).mode & 0o777).toBe(0o600);
  expect(await ctl("inject", "sas", "fire")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/kinds are bad-blocks, smart-failing/),
  });
  expect((await ctl("inject", "sas", "bad-blocks", "lab=1")).stderr).toMatch(
    /did you mean "lba"\? The keys are kind, lba, count/,
  );
  expect((await ctl("pull", "sat")).stderr).toMatch(/^scil: unknown device "sat"; did you mean/);
  await ctl("pull", "sata");
  expect(JSON.parse((await ctl("ls", "--json")).stdout).devices.map(({ name }) => name)).toEqual(["sas"]);
});
