// The iSCSI transport under real initiators: sequence numbers, digests, task management and many clients at once.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { statSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Initiator, NONE } from "../packages/iscsi-target/src/testing/initiator.js";
import { blockCdb } from "../packages/iscsi-target/src/testing/rig.js";
import { startServe, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { runTool } from "./support/tools.js";

const MIB = 1 << 20;
const TYPES = ["sas-disk", "sata-disk"];
const convert = (image: string, url: string) => ["convert", "-n", "-f", "raw", "-O", "raw", image, url];

function writeImage(folder: string, seed: string, outputLength: number): string {
  const path = join(folder, `${seed}.raw`);
  writeFileSync(path, createHash("shake128", { outputLength }).update(seed).digest());
  return path;
}

async function writeAndVerify(image: string, url: string): Promise<void> {
  await runTool("qemu-img", ...convert(image, url));
  expect(await runTool("qemu-img", "compare", "-f", "raw", "-F", "raw", image, url)).toBe("Images are identical.\n");
}

/** A relay to a disk, which keeps what its clients send and takes no more than `limitBytes` of it. */
async function startTap(url: string, limitBytes = Number.POSITIVE_INFINITY) {
  const tapped = new URL(url);
  const port = Number(tapped.port);
  let sent = Buffer.alloc(0);
  const relay = createServer({ noDelay: true }, (client) => {
    const target = connect({ port, host: "127.0.0.1", noDelay: true });
    for (const socket of [client, target]) socket.on("error", () => {});
    client.on("close", () => target.destroy());
    target.pipe(client);
    client.on("data", (chunk: Buffer) => {
      const piece = chunk.subarray(0, limitBytes - sent.length);
      sent = Buffer.concat([sent, piece]);
      target.write(piece);
      if (sent.length === limitBytes) relay.emit("full");
    });
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void relay.close());
  tapped.port = String((relay.address() as AddressInfo).port);
  return { url: tapped.href, sent: () => sent, full: once(relay, "full") };
}

// LUNResetSimpleAsync of 1.19 proves nothing: here it ends at once for want of a connection, and alone it fails against any
// target, as it checks for its reply before it has sent the request. The test after this one covers resets.
test.each(TYPES)("the iSCSI family of iscsi-test-cu passes on a %s", async (type) => {
  const { url } = await startServe(writeTopology(tempFolder(), [{ name: "disk", type, size: "1GiB" }]));
  const report = await runTool("iscsi-test-cu", "--dataloss", "--test=iSCSI", url("disk"));
  expect(report).toMatch(/tests +15 +15 +15 +0/);
  // A skipped test counts as passed there. Notes after a verdict come from the suite's clean-up.
  expect(report.match(/Test: [\s\S]*?passed/g)?.filter((lines) => lines.includes("[SKIPPED]"))).toEqual([]);
});

const FUNCTIONS = { "ABORT TASK": 1, "ABORT TASK SET": 2, "CLEAR TASK SET": 4, "LU RESET": 5, "WARM RESET": 6 };

test.each(TYPES.flatMap((type) => Object.entries(FUNCTIONS).map(([name, code]) => ({ type, name, code }))))(
  "$name frees a read that a $type has lost",
  { timeout: 20_000 }, // shorter than the stack's own command timeout
  async ({ type, code }) => {
    const faults = [{ kind: "drop", opcode: "read", lba: 5000, times: 1 }];
    const server = await startServe(writeTopology(tempFolder(), [{ name: "disk", type, size: "1GiB", faults }]));
    const { port, pathname } = new URL(server.url("disk"));
    const client = new Initiator(Number(port));
    onTestFinished(() => void client.socket.destroy());
    await client.login({ TargetName: pathname.split("/")[1] });
    const read = async (lba: number) => {
      const first = await client.read(blockCdb("read", lba, 1), 512);
      const isAttention = first.sense?.[2] === 0x06;
      return isAttention ? client.read(blockCdb("read", lba, 1), 512) : first;
    };
    await read(0);
    const tag = client.command(blockCdb("read", 5000, 1), 0xc1, 512);
    expect((await read(0)).tag).not.toBe(tag);
    const request = { opcode: 0x02, immediate: true, flags: 0x80 | code, words: { 20: code === 1 ? tag : NONE } };
    expect(await client.ask(request)).toMatchObject({ opcode: 0x22, code: 0, window: 128 });
    expect(await read(5000)).toMatchObject({ status: 0, data: Buffer.alloc(512) });
  },
);

test("libiscsi writes and reads with header digests", async () => {
  const folder = tempFolder();
  const server = await startServe(writeTopology(folder, [{ name: "disk", type: "sas-disk", size: "2MiB" }]));
  const tap = await startTap(server.url("disk"));
  const { host, pathname } = new URL(tap.url);
  const options = { driver: "iscsi", transport: "tcp", portal: host, target: pathname.split("/")[1], lun: 0 };
  const disk = `json:${JSON.stringify({ file: { ...options, "header-digest": "crc32c" } })}`;
  await writeAndVerify(writeImage(folder, "source", 2 * MIB), disk);
  // With no other value on offer, the login could not have settled on None.
  expect(tap.sent().includes("HeaderDigest=CRC32C\0")).toBe(true);
  expect(await server.stop()).toEqual({ status: 0, stderr: "" });
});

test("eight clients write and verify eight disks while a ninth is killed in the middle of a write", async () => {
  const folder = tempFolder();
  const disks = Array.from({ length: 9 }, (_, index) => ({
    name: `d${index}`,
    type: TYPES[index % 2],
    size: "32MiB",
    image: `d${index}.img`,
  }));
  const server = await startServe(writeTopology(folder, [{ name: "shelf", type: "expander", devices: disks }]));
  const images = disks.map(({ name }) => writeImage(folder, name, 32 * MIB));

  // The relay stalls inside a write's data, so the moment of death does not depend on timing.
  const tap = await startTap(server.url("d8"), 3 * MIB);
  const ninth = spawn("qemu-img", convert(images[8], tap.url), { stdio: "ignore" });
  onTestFinished(() => void ninth.kill("SIGKILL"));
  await tap.full;
  const eight = disks.slice(0, 8).map(({ name }, index) => writeAndVerify(images[index], server.url(name)));
  // It dies as the others' data begins to land.
  const firstImage = join(folder, "d0.img");
  await expect.poll(() => statSync(firstImage).blocks, { interval: 5, timeout: 60_000 }).toBeGreaterThan(MIB / 512);
  ninth.kill("SIGKILL");
  const [death] = await Promise.all([once(ninth, "exit"), ...eight]);
  expect(death).toEqual([null, "SIGKILL"]);

  await writeAndVerify(images[0], server.url("d8"));
  expect(await server.stop()).toEqual({ status: 0, stderr: "" });
});
