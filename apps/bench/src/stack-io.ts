import { type LogicalUnit, type ScsiOutcome, ScsiStatus, type ScsiTask, writeReadWriteCdb } from "@scil/sas-wire";
import { Cursor, type Side, type Workload } from "./workload.js";

type Disk = LogicalUnit & { readonly blockSize: number };

interface Run {
  readonly workload: Workload;
  readonly cursor: Cursor;
  /** Timing each I/O slows it down, so rates are measured without this. */
  readonly latenciesMs: number[] | undefined;
  left: number;
}

/** I/O to disks that hold the workload's contents. Each completion submits its own task again. */
export function stackIo(disks: readonly Disk[], workload: Workload, latenciesMs?: number[]): Side {
  const cursor = new Cursor(workload);
  return async (ios) => {
    const run = { workload, cursor, latenciesMs, left: ios };
    const streams = disks.flatMap((disk) =>
      Array.from({ length: Math.ceil(workload.depth / disks.length) }, () => new Stream(disk, run)),
    );
    await Promise.all(streams.slice(0, ios).map((stream) => stream.start()));
  };
}

/** One I/O in flight, again and again. */
class Stream implements ScsiTask {
  readonly cdb = new Uint8Array(16);
  direction: "in" | "out" = "in";
  data: Uint8Array;
  private readonly buffer: Uint8Array;
  private offset = 0;
  private startMs = 0;
  private finish: (failure?: Error) => void = () => {};

  constructor(
    private readonly disk: Disk,
    private readonly run: Run,
  ) {
    this.buffer = new Uint8Array(run.workload.transferBytes);
    this.data = this.buffer;
  }

  start(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.finish = (failure): void => (failure ? reject(failure) : resolve());
      this.submit();
    });
  }

  done({ delivery, status, transferredBytes }: ScsiOutcome): void {
    this.run.latenciesMs?.push(performance.now() - this.startMs);
    if (delivery !== "completed" || status !== ScsiStatus.GOOD || transferredBytes !== this.data.length) {
      this.finish(new Error(`an I/O ended as ${delivery}, with status ${status} and ${transferredBytes} bytes`));
    } else if (this.run.left > 0) {
      this.submit();
    } else {
      // Only a stream's last read is compared, because comparing costs as much as the copy that is being measured.
      const right = Buffer.compare(this.data, this.expected()) === 0;
      this.finish(right ? undefined : new Error(`the read at byte ${this.offset} returned wrong data`));
    }
  }

  private submit(): void {
    const { disk, run } = this;
    const write = run.cursor.nextIsWrite();
    run.left--;
    this.offset = run.cursor.nextOffset();
    this.direction = write ? "out" : "in";
    this.data = write ? this.expected() : this.buffer;
    writeReadWriteCdb(
      this.cdb,
      write ? "write" : "read",
      this.offset / disk.blockSize,
      this.data.length / disk.blockSize,
      false,
    );
    if (run.latenciesMs) this.startMs = performance.now();
    disk.submit(this);
  }

  private expected(): Uint8Array {
    return this.run.workload.contents.subarray(this.offset, this.offset + this.buffer.length);
  }
}
