import { DeliveryError, formatSize, type Lab, type LabDevice, type LogEntry, openLab, ScsiError } from "@scil/lab";
import { Random } from "@scil/sci-base";
import { deviceTree } from "../device-tree.js";
import { Failure } from "../failure.js";
import { type ObserveFlags, type Observer, observe } from "../observe/observer.js";
import { TRACE_FORMATS } from "../observe/trace.js";
import { ownCommand } from "../own-command.js";

const SAMPLE_BYTES = 1024 * 1024;

/** `scil demo`: a tour of the built-in topology, which fails if anything that it claims is not so. */
export function demo(flags: ObserveFlags): Promise<void> {
  return observe({ title: "scil demo", clock: "virtual" }, flags, async (observer) => {
    const lab = await openLab(undefined, observer.labOptions);
    observer.started(lab.devices);
    const tour = new Tour(lab, observer);
    await tour.play().finally(() => lab.close());
    observer.ended({ tone: "passed", text: "passed" });
    tour.suggestNext(flags.report);
  });
}

class Tour {
  constructor(
    private readonly lab: Lab,
    private readonly observer: Observer,
  ) {}

  async play(): Promise<void> {
    const { lab } = this;
    this.heading("The driver has started the C600, and found these over its cables");
    this.observer.print(deviceTree(lab.devices.filter((device) => device.present)));
    await this.writeAndVerify(["boot", "db", "bay0", "fast0"].map((name) => lab.device(name)));
    await this.readPastTheEnd(lab.devices.slice(0, 2));
    await this.badBlock(lab.device("boot"));
    await this.hang(lab.device("fast0"));
    await this.pullAndInsert(lab.device("bay0"), lab.device("fast0"));
  }

  suggestNext(report: string | undefined): void {
    const scil = ownCommand(process.argv[1] ?? "scil", process.env);
    this.heading("Next, see this run on a timeline, or serve these disks to a real initiator");
    this.observer.print(report === undefined ? `${scil} demo --report demo.html` : `Open ${report} in a browser`);
    this.observer.print(`${scil} serve`);
  }

  private async writeAndVerify(disks: readonly LabDevice[]): Promise<void> {
    this.heading(`Write the last ${formatSize(SAMPLE_BYTES)} of four disks, flush, and read it back`);
    for (const disk of disks) {
      await disk.write(sampleLba(disk), sample(disk));
      await disk.flush();
      await this.verify(disk);
    }
  }

  private async readPastTheEnd(disks: readonly LabDevice[]): Promise<void> {
    this.heading("Read past the end: a SAS disk answers for itself, and SATI for a SATA disk");
    for (const disk of disks) await this.expectFailure(disk, disk.read(disk.blocks, 1));
  }

  private async badBlock(disk: LabDevice): Promise<void> {
    this.heading(`Give ${disk.name} a bad block: the NCQ error log names the guilty read, and a write heals the block`);
    this.lab.inject(disk.name, { kind: "bad-blocks", lba: 1000 });
    await this.narrate(() => this.expectFailure(disk, disk.read(996, 8)));
    await disk.write(1000, new Uint8Array(disk.blockSize));
    this.result(disk, `read ${(await disk.read(996, 8)).length} bytes after the write`);
  }

  private async hang(disk: LabDevice): Promise<void> {
    this.heading(
      `Hang ${disk.name}: the read times out, the abort gets no answer, a reset cures it, and the read is retried`,
    );
    await this.narrate(() => {
      this.lab.inject(disk.name, { kind: "hang" });
      return this.verify(disk);
    });
  }

  private async pullAndInsert(disk: LabDevice, neighbour: LabDevice): Promise<void> {
    this.heading(`Pull ${disk.name}: its reads fail, and ${neighbour.name} carries on`);
    await this.narrate(() => this.lab.pull(disk.name));
    await this.expectFailure(disk, disk.read(0, 1));
    await this.verify(neighbour);
    this.heading(`Insert ${disk.name}: the driver finds it again, with its data`);
    await this.narrate(() => this.lab.insert(disk.name));
    await this.verify(disk);
  }

  /** Prints what the layers report while the action runs, with the virtual time since their first entry. */
  private async narrate(action: () => Promise<void>): Promise<void> {
    if (this.observer.tracesToStdout) return action();
    let startMs: number | undefined;
    const unsubscribe = this.lab.log.subscribe((entry) => {
      startMs ??= entry.atMs;
      if (isMilestone(entry)) this.observer.print(TRACE_FORMATS.text({ ...entry, atMs: entry.atMs - startMs }));
    });
    await action().finally(unsubscribe);
  }

  private async verify(disk: LabDevice): Promise<void> {
    const lba = sampleLba(disk);
    const data = await disk.read(lba, SAMPLE_BYTES / disk.blockSize);
    if (Buffer.compare(data, sample(disk)) !== 0)
      throw new Failure(`${disk.name} returned other data than was written`);
    this.result(disk, `verified ${formatSize(data.length)} at LBA ${lba}`);
  }

  private async expectFailure(disk: LabDevice, read: Promise<unknown>): Promise<void> {
    try {
      await read;
    } catch (error) {
      if (!(error instanceof ScsiError || error instanceof DeliveryError)) throw error;
      this.result(disk, error.message);
      return;
    }
    throw new Failure(`a read of ${disk.name} that should have failed succeeded`);
  }

  private heading(text: string): void {
    this.observer.print(`\n== ${text}`);
  }

  private result(disk: LabDevice, text: string): void {
    this.observer.print(`${disk.name.padEnd(8)} ${text}`);
  }
}

function isMilestone({ kind, change }: LogEntry): boolean {
  if (change) return ["abort path", "host nexus", "domain", "SMP spin-up hold release"].includes(change.machine);
  return kind !== "command";
}

function sampleLba(disk: LabDevice): number {
  return disk.blocks - SAMPLE_BYTES / disk.blockSize;
}

/** Different for each disk, so that data from the wrong one would show. */
function sample(disk: LabDevice): Uint8Array {
  const random = new Random(disk.blocks);
  return new Uint8Array(new Uint32Array(SAMPLE_BYTES / 4).map(() => random.uint32()).buffer);
}
