import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { inGuest, pullAndInsert } from "./support/linux.js";
import { startServe, tryScil, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { runTool, tryTool } from "./support/tools.js";

const disks = (keys = {}) => ["sas", "sata"].map((name) => ({ name, type: `${name}-disk`, size: "1GiB", ...keys }));
const qemuIo = (url, command) => runTool("qemu-io", "-f", "raw", "-c", command, url);

async function served(...flags) {
  const folder = tempFolder();
  const control = ["--control", join(folder, "control")];
  const { url } = await startServe(writeTopology(folder, disks({ latencyMs: 1 })), ...control, ...flags);
  const ctl = async (...args) => expect(await tryScil("ctl", ...control, ...args)).toMatchObject({ status: 0 });
  for (const name of ["sas", "sata"]) await qemuIo(url(name), "write -P 0x5a 0 1M");
  return { url, ctl };
}

test.each([
  ["sas", "sata"],
  ["sata", "sas"],
])(
  "a pulled %s disk fails its client while the %s disk goes on, and comes back with its data",
  async (pulled, neighbour) => {
    const trace = join(tempFolder(), "trace");
    const { url, ctl } = await served("--trace-file", trace);
    const bench = (name, count) => tryTool("qemu-img", "bench", "-f", "raw", "-d", "8", "-c", `${count}`, url(name));
    const [doomed, steady] = [bench(pulled, 1e9), bench(neighbour, 20_000)];
    const isBeingRead = (name) => new RegExp(` ${name}: \\S+ cdb: READ\\(`).test(readFileSync(trace, "latin1"));
    await expect.poll(() => [pulled, neighbour].every(isBeingRead), { timeout: 20_000 }).toBe(true);
    await ctl("pull", pulled);
    expect(await Promise.race([doomed, sleep(10_000, "still running")])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("Failed request"),
    });
    expect((await steady).status).toBe(0);
    await ctl("insert", pulled);
    await qemuIo(url(pulled), "read -P 0x5a 0 1M");
  },
);

test("a read of a hung disk succeeds within 60 s", { timeout: 60_000 }, async () => {
  const { url, ctl } = await served();
  for (const name of ["sas", "sata"]) await ctl("inject", name, "hang");
  for (const output of await Promise.all(["sas", "sata"].map((name) => qemuIo(url(name), "read -P 0x5a 0 1M")))) {
    expect(output).toContain("read 1048576/1048576 bytes");
  }
});

test("Linux recovers from a hang and a bad block, follows a pull and an insert, and never locks the controller up", async () => {
  const faults = [
    { kind: "hang", opcode: "read", lba: 80_000 },
    { kind: "bad-blocks", lba: 90_000 },
  ];
  const { stdout, log } = await inGuest(
    writeTopology(tempFolder(), disks({ faults, latencyMs: 2 })),
    `read() { dd if=/dev/scil/$1 skip=$2 count=1 iflag=direct 2>/dev/null | head -c 5; echo " $1 $2"; }
     for disk in /sys/block/sd*; do echo 3 >$disk/device/timeout; done
     for name in sas sata; do
       for lba in 80000 95000; do printf hello | dd of=/dev/scil/$name seek=$lba conv=sync oflag=direct 2>/dev/null; done
       read $name 80000; read $name 90000; read $name 95000
     done
     ${pullAndInsert("sas")}; ${pullAndInsert("sata")}; read sas 80000; read sata 80000`,
  );
  const expected = (name) => `hello ${name} 80000\n ${name} 90000\nhello ${name} 95000\n`;
  expect(stdout).toBe(`${expected("sas")}${expected("sata")}hello sas 80000\nhello sata 80000\n`);
  expect(log).toMatch(/Emask 0x4 \(timeout\)/);
  expect(log).toMatch(/failed command: READ FPDMA QUEUED.*\(media error\)/s);
  expect(new Set(log.match(/dev sd\w, sector 90000 /g)).size).toBe(2);
  expect(log).not.toMatch(/locked up|scil: scu/);
});
