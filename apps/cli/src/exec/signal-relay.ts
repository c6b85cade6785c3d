import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { STOP_SIGNALS } from "../stop-signals.js";

/**
 * The lab must outlive its command, so a signal is the command's to act on. It must hear each only once: a second
 * Ctrl-C makes a test runner skip its teardown.
 */
export class SignalRelay {
  private target: { readonly command: ChildProcess; witness: Witness } | undefined = undefined;

  /** Until there is a command, a signal calls `abandon` and ends this process. */
  constructor(abandon: () => void) {
    for (const signal of STOP_SIGNALS) {
      process.on(signal, () => {
        if (this.target) return this.pass(signal, this.target);
        abandon();
        process.removeAllListeners(signal).kill(process.pid, signal);
      });
    }
  }

  relayTo(command: ChildProcess): void {
    this.target = { command, witness: new Witness() };
  }

  private async pass(signal: NodeJS.Signals, target: NonNullable<typeof this.target>): Promise<void> {
    const { command, witness } = target;
    target.witness = new Witness();
    const reachedCommand = (await witness.heard(signal)) && groupOf(command.pid) === groupOf(process.pid);
    if (!reachedCommand) command.kill(signal);
  }
}

/** Node does not say whether a signal went to the whole process group, as a terminal's does. An idle member can. */
class Witness {
  private readonly cat = spawn("cat", { stdio: ["pipe", "ignore", "ignore"] });
  private readonly ended = once(this.cat, "exit").catch(() => {});

  /** It ends with this process, at the end of its input. */
  constructor() {
    this.cat.unref();
  }

  /** Can be asked once. */
  async heard(signal: NodeJS.Signals): Promise<boolean> {
    this.cat.stdin.destroy();
    await this.ended;
    return this.cat.signalCode === signal;
  }
}

function groupOf(pid: number | undefined): string | undefined {
  try {
    return /.*\) \S \d+ (\d+)/s.exec(readFileSync(`/proc/${pid}/stat`, "latin1"))?.[1];
  } catch {
    return undefined;
  }
}
