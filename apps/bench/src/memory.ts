import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { type Lab, openLab, type TopologyDevice } from "@scil/lab";
import { stackIo } from "./stack-io.js";
import { randomContents, type Workload } from "./workload.js";

const TRANSFER_BYTES = 4096;
const DISK_BYTES = 1024 * 1024;
const INTERVALS = 10;
/** Of the I/Os, one in this many is a write. */
const WRITE_EVERY = 10;

/** What is still held after a full collection, once `done` operations have ended. */
export interface MemorySample {
  readonly done: number;
  readonly heapBytes: number;
  /** Array buffers and the like. Node's own count of array buffers leaves out resizable ones, which hold a RAM disk. */
  readonly externalBytes: number;
}

/** Samples memory at each tenth of `ios` reads and writes, and then of `hotPlugs` pulls and inserts under load. */
export async function measureMemory(
  ios: number,
  hotPlugs: number,
): Promise<Record<"ios" | "hotPlugs", MemorySample[]>> {
  const workload = { contents: randomContents(DISK_BYTES), transferBytes: TRANSFER_BYTES, depth: 32 };
  const disks = (prefix: string): TopologyDevice[] =>
    (["sas-disk", "sata-disk"] as const).map((type) => ({ name: prefix + type, type, size: DISK_BYTES }));
  const lab = await openLab({ devices: [...disks(""), { name: "shelf", type: "expander", devices: disks("bay-") }] });
  try {
    for (const disk of disksOf(lab)) await disk.write(0, workload.contents);
    return {
      ios: await sampleOver(ios, (count) => readAndWrite(lab, workload, count)),
      hotPlugs: await sampleOver(hotPlugs, (count) => hotPlug(lab, count)),
    };
  } finally {
    await lab.close();
  }
}

function disksOf(lab: Lab): Lab["devices"] {
  return lab.devices.filter(({ type }) => type !== "expander");
}

/** The first sample follows the first interval, by which time pools have filled and code has been compiled. */
export async function sampleOver(total: number, work: (count: number) => Promise<void>): Promise<MemorySample[]> {
  setFlagsFromString("--expose-gc");
  const collect: () => void = runInNewContext("gc");
  const samples: MemorySample[] = [];
  const count = Math.ceil(total / INTERVALS);
  for (let interval = 1; interval <= INTERVALS; interval++) {
    await work(count);
    // Array buffers are freed in the background, and the second collection waits for that.
    collect();
    await setImmediate();
    collect();
    const { heapUsed, external } = process.memoryUsage();
    samples.push({ done: interval * count, heapBytes: heapUsed, externalBytes: external });
  }
  return samples;
}

async function readAndWrite(lab: Lab, workload: Workload, count: number): Promise<void> {
  const disks = disksOf(lab);
  const each = Math.ceil(count / disks.length);
  const writes = Math.floor(each / WRITE_EVERY);
  for (const disk of disks) {
    await stackIo([disk], workload)(each - writes);
    for (let index = 0; index < writes; index++) {
      const offset = (index * TRANSFER_BYTES) % DISK_BYTES;
      await disk.write(offset / disk.blockSize, workload.contents.subarray(offset, offset + TRANSFER_BYTES));
    }
  }
}

/** Takes each device in turn, the expander too, with a read sent to every disk. */
async function hotPlug(lab: Lab, count: number): Promise<void> {
  for (let left = count; left > 0; left -= lab.devices.length) {
    for (const { name } of lab.devices.slice(0, left)) {
      const reads = Promise.allSettled(disksOf(lab).map((disk) => disk.read(0, 1)));
      await lab.pull(name);
      await reads;
      if (lab.device(name).present) throw new Error(`${name} is still present after it was pulled`);
      await lab.insert(name);
      if (!lab.devices.every(({ present }) => present)) throw new Error(`a device is absent after ${name} came back`);
    }
  }
}
