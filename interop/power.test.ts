// `scil serve` is killed while qemu-io writes and flushes, again and again, on the same images.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { startServe, tryScil, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { runTool } from "./support/tools.js";

const KILLS = 50;
/** Two servers at a time, each with its own images, halve the wait for Node to start. */
const SERVERS = 2;
const SLOT_BYTES = 4096;
/** Each round has slots of its own, so that a later one cannot cover up a loss. */
const ROUND_SLOTS = 256;
const DISKS = ["sas", "sata"].map((name) => ({ name, type: `${name}-disk`, size: "32MiB", image: `${name}.img` }));

const patternOf = (slot: number): number => 1 + (slot % 255);

/** Writes and flushes slot after slot. A write's report shows that the flush of the slot before it was answered. */
function startLoad(url: string, firstSlot: number, wanted: number) {
  const commands = Array.from({ length: ROUND_SLOTS }, (_, index) => firstSlot + index).flatMap((slot) => [
    ...["-c", `write -P ${patternOf(slot)} ${slot * SLOT_BYTES} ${SLOT_BYTES}`],
    ...["-c", "flush"],
  ]);
  const child = spawn("stdbuf", ["-oL", "qemu-io", "-f", "raw", "-t", "writeback", ...commands, url], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = new Promise((resolve) => child.once("close", resolve));
  const written: number[] = [];
  const busy = new Promise<void>((resolve, reject) => {
    createInterface(child.stdout).on("line", (line) => {
      const offset = /^wrote \d+\/\d+ bytes at offset (\d+)/.exec(line)?.[1];
      if (offset && written.push(Number(offset) / SLOT_BYTES) > wanted) resolve();
    });
    ended.then(() => reject(new Error(`qemu-io ended after ${written.length} writes`)));
  });
  const stop = async (): Promise<number[]> => {
    child.kill("SIGKILL");
    await ended;
    return written.slice(0, -1);
  };
  return { busy, stop };
}

/** Returns how many of the kills came while a client still had writes to make. */
async function killRepeatedly(rounds: number): Promise<number> {
  const folder = tempFolder();
  const topology = writeTopology(folder, DISKS);
  const flushed: number[][] = DISKS.map(() => []);
  let underLoad = 0;
  for (let round = 0; round < rounds; round++) {
    const server = await startServe(topology);
    const loads = DISKS.map(({ name }) => startLoad(server.url(name), round * ROUND_SLOTS, 2 + round));
    await Promise.all(loads.map(({ busy }) => busy));
    expect((await server.stop("SIGKILL")).status).toBeNull();
    const slots = await Promise.all(loads.map(({ stop }) => stop()));
    for (const [index, own] of slots.entries()) flushed[index]?.push(...own);
    if (slots.some((own) => own.length < ROUND_SLOTS - 1)) underLoad++;
  }
  const server = await startServe(topology);
  for (const [index, { name }] of DISKS.entries()) {
    const copy = join(folder, "copy.img");
    await runTool("qemu-img", "convert", "-f", "raw", "-O", "raw", server.url(name), copy);
    const bytes = readFileSync(copy);
    const isWhole = (slot: number): boolean =>
      bytes.subarray(slot * SLOT_BYTES, (slot + 1) * SLOT_BYTES).equals(Buffer.alloc(SLOT_BYTES, patternOf(slot)));
    expect(flushed[index]?.length).toBeGreaterThanOrEqual(2 * rounds);
    expect(flushed[index]?.filter((slot) => !isWhole(slot))).toEqual([]);
  }
  return underLoad;
}

test(`${KILLS} kills under load lose no flushed write, and never block a restart`, { timeout: 180_000 }, async () => {
  const underLoad = await Promise.all(Array.from({ length: SERVERS }, () => killRepeatedly(KILLS / SERVERS)));
  // On a busy machine a client may finish before the kill lands.
  expect(underLoad.reduce((sum, count) => sum + count)).toBeGreaterThanOrEqual(KILLS * 0.9);
});

test("a second server is refused an image, and told which process has it", async () => {
  const topology = writeTopology(tempFolder(), DISKS);
  await startServe(topology);
  const { status, stderr } = await tryScil("serve", topology, "--listen", "127.0.0.1:0");
  expect(status).not.toBe(0);
  expect(stderr).toMatch(/sas\.img: the image is in use by process \d+ \(.+\); only read-only disks can share one\n$/);
});
