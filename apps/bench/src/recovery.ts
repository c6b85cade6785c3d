import { type Fault, openLab } from "@scil/lab";
import { repeat } from "./compare.js";
import { DISK_TYPES, type Result, type Settings } from "./result.js";

const FAULTS: readonly Fault[] = [
  { kind: "crc-error", times: 1 },
  { kind: "link-flap", opcode: "read" },
  { kind: "hang" },
];

/** How long a read takes that meets a fault, on the lab's own clock: what a client on the wall clock would wait. */
export async function* recovery({ rounds }: Settings): AsyncGenerator<Result> {
  for (const fault of FAULTS) {
    for (const [label, type] of DISK_TYPES) {
      const subject = await repeat(async () => {
        const lab = await openLab({ devices: [{ name: "disk", type, size: "1GiB" }] });
        const timesMs: number[] = [];
        lab.log.subscribe(({ atMs }) => timesMs.push(atMs));
        lab.inject("disk", fault);
        await lab.device("disk").read(0, 8);
        const tookMs = (timesMs.at(-1) ?? 0) - (timesMs[0] ?? 0);
        await lab.close();
        return tookMs;
      }, rounds);
      yield { name: `${label}: a read that meets ${fault.kind}`, unit: "ms", subject };
    }
  }
}
