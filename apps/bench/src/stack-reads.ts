import { type LogicalUnit, type ScsiOutcome, ScsiStatus, type ScsiTask, writeReadWriteCdb } from "@scil/sas-wire";
import { Random } from "@scil/sci-base";
import type { Side, Workload } from "./workload.js";

type Disk = LogicalUnit & { readonly blockSize: number };

/** Random reads of a disk that holds the workload's contents. Each completion submits its own task again. */
export function stackReads(disk: Disk, workload: Workload): Side {
  const random = new Random(1);
  return async (reads) => {
    const budget = { left: reads };
    const streams = Array.from({ length: Math.min(workload.depth, reads) }, () => {
      return new ReadStream(disk, workload, random, budget);
    });
    await Promise.all(streams.map((stream) => stream.run()));
  };
}

/** One read in flight, again and again. */
class ReadStream implements ScsiTask {
  readonly cdb = new Uint8Array(16);
  readonly direction = "in";
  readonly data: Uint8Array;
  private readonly places: number;
  private offset = 0;
  private finish: (failure?: Error) => void = () => {};

  constructor(
    private readonly disk: Disk,
    private readonly workload: Workload,
    private readonly random: Random,
    private readonly budget: { left: number },
  ) {
    this.data = new Uint8Array(workload.transferBytes);
    this.places = Math.floor(workload.contents.length / workload.transferBytes);
  }

  run(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.finish = (failure): void => (failure ? reject(failure) : resolve());
      this.submit();
    });
  }

  done({ delivery, status, transferredBytes }: ScsiOutcome): void {
    if (delivery !== "completed" || status !== ScsiStatus.GOOD || transferredBytes !== this.data.length) {
      this.finish(new Error(`a read ended as ${delivery}, with status ${status} and ${transferredBytes} bytes`));
    } else if (this.budget.left > 0) {
      this.submit();
    } else {
      this.finish(this.holdsRightData() ? undefined : new Error(`the read at byte ${this.offset} returned wrong data`));
    }
  }

  private submit(): void {
    const { blockSize } = this.disk;
    this.budget.left--;
    this.offset = this.random.below(this.places) * this.data.length;
    writeReadWriteCdb(this.cdb, "read", this.offset / blockSize, this.data.length / blockSize, false);
    this.disk.submit(this);
  }

  /** Only a stream's last read is compared, because comparing costs as much as the copy that is being measured. */
  private holdsRightData(): boolean {
    return (
      Buffer.compare(this.data, this.workload.contents.subarray(this.offset, this.offset + this.data.length)) === 0
    );
  }
}
