import { commandFormat, getByte, Sense, type SenseData } from "@scil/sas-wire";
import { type DiskCommand, reportFailure } from "./disk-unit.js";

/** Whether the disk spins. */
export class Spindle {
  /** NOTIFY (ENABLE SPINUP) has come. A real port repeats it every millisecond, so one counts for all later starts. */
  enabled = false;
  stopped = false;

  get notReady(): SenseData | undefined {
    if (this.stopped) return Sense.INITIALIZING_COMMAND_REQUIRED;
    return this.enabled ? undefined : Sense.NOTIFY_ENABLE_SPINUP_REQUIRED;
  }
}

const START = 0x01;
const NO_FLUSH = 0x04;
const IMMEDIATE = 0x01;

export const START_STOP_UNIT: DiskCommand = {
  format: commandFormat("none", "1b 01 00 00 05 00"),
  needs: "unit",
  start({ spindle, store }, task): void {
    const flags = getByte(task.cdb, 4);
    if (!(flags & (START | NO_FLUSH))) reportFailure(task, store.flush());
    if (task.failed) return;
    spindle.stopped = !(flags & START);
    const waits = !spindle.stopped && !(getByte(task.cdb, 1) & IMMEDIATE);
    if (waits && spindle.notReady) task.fail(spindle.notReady);
  },
};
