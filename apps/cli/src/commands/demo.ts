import { DeliveryError, formatSize, type Lab, type LabDevice, type LogEntry, openLab, ScsiError } from "@scil/lab";
import { Random } from "@scil/sci-base";
import { deviceTree } from "../device-tree.js";
import { Failure } from "../failure.js";
import { traceLine } from "../trace.js";

const SAMPLE_BYTES = 1024 * 1024;

/** `scil demo`: a tour of the built-in topology, which fails if anything that it claims is not so. */
export async function demo(): Promise<void> {
  const lab = await openLab();
  try {
    heading("The driver has started the C600, and found these over its cables");
    console.log(deviceTree(lab.devices.filter((device) => device.present)));
    await writeAndVerify(["boot", "db", "bay0", "fast0"].map((name) => lab.device(name)));
    await readPastTheEnd(lab.devices);
    await badBlock(lab, lab.device("boot"));
    await hang(lab, lab.device("fast0"));
    await pullAndInsert(lab, lab.device("bay0"), lab.device("fast0"));
  } finally {
    await lab.close();
  }
  heading("Next, serve these disks to a real initiator");
  console.log("node apps/cli/bin/scil.js serve");
}

async function writeAndVerify(disks: readonly LabDevice[]): Promise<void> {
  heading(`Write the last ${formatSize(SAMPLE_BYTES)} of four disks, flush, and read it back`);
  for (const disk of disks) {
    await disk.write(sampleLba(disk), sample(disk));
    await disk.flush();
    await verify(disk);
  }
}

async function readPastTheEnd(disks: readonly LabDevice[]): Promise<void> {
  heading("Read past the end: a SAS disk answers for itself, and SATI for a SATA disk");
  for (const disk of disks.slice(0, 2)) await expectFailure(disk, disk.read(disk.blocks, 1));
}

async function badBlock(lab: Lab, disk: LabDevice): Promise<void> {
  heading(`Give ${disk.name} a bad block: the NCQ error log names the guilty read, and a write heals the block`);
  lab.inject(disk.name, { kind: "bad-blocks", lba: 1000 });
  await narrate(lab, () => expectFailure(disk, disk.read(996, 8)));
  await disk.write(1000, new Uint8Array(disk.blockSize));
  result(disk, `read ${(await disk.read(996, 8)).length} bytes after the write`);
}

async function hang(lab: Lab, disk: LabDevice): Promise<void> {
  heading(`Hang ${disk.name}: the read times out, the abort gets no answer, a reset cures it, and the read is retried`);
  await narrate(lab, () => {
    lab.inject(disk.name, { kind: "hang" });
    return verify(disk);
  });
}

async function pullAndInsert(lab: Lab, disk: LabDevice, neighbour: LabDevice): Promise<void> {
  heading(`Pull ${disk.name}: its reads fail, and ${neighbour.name} carries on`);
  await narrate(lab, () => lab.pull(disk.name));
  await expectFailure(disk, disk.read(0, 1));
  await verify(neighbour);
  heading(`Insert ${disk.name}: the driver finds it again, with its data`);
  await narrate(lab, () => lab.insert(disk.name));
  await verify(disk);
}

/** Prints what the layers report while the action runs, with the virtual time since their first entry. */
async function narrate(lab: Lab, action: () => Promise<void>): Promise<void> {
  let startMs: number | undefined;
  const unsubscribe = lab.log.subscribe((entry) => {
    startMs ??= entry.atMs;
    if (!isMilestone(entry)) return;
    console.log(traceLine({ ...entry, atMs: entry.atMs - startMs }));
  });
  await action().finally(unsubscribe);
}

function isMilestone({ kind, change }: LogEntry): boolean {
  if (change) return ["abort path", "host nexus", "domain", "SMP spin-up hold release"].includes(change.machine);
  return kind !== "command";
}

async function verify(disk: LabDevice): Promise<void> {
  const lba = sampleLba(disk);
  const data = await disk.read(lba, SAMPLE_BYTES / disk.blockSize);
  if (Buffer.compare(data, sample(disk)) !== 0) throw new Failure(`${disk.name} returned other data than was written`);
  result(disk, `verified ${formatSize(data.length)} at LBA ${lba}`);
}

async function expectFailure(disk: LabDevice, read: Promise<unknown>): Promise<void> {
  try {
    await read;
  } catch (error) {
    if (!(error instanceof ScsiError || error instanceof DeliveryError)) throw error;
    result(disk, error.message);
    return;
  }
  throw new Failure(`a read of ${disk.name} that should have failed succeeded`);
}

function sampleLba(disk: LabDevice): number {
  return disk.blocks - SAMPLE_BYTES / disk.blockSize;
}

/** Different for each disk, so that data from the wrong one would show. */
function sample(disk: LabDevice): Uint8Array {
  const random = new Random(disk.blocks);
  return new Uint8Array(new Uint32Array(SAMPLE_BYTES / 4).map(() => random.uint32()).buffer);
}

function heading(text: string): void {
  console.log(`\n== ${text}`);
}

function result(disk: LabDevice, text: string): void {
  console.log(`${disk.name.padEnd(8)} ${text}`);
}
