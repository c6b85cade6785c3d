import { GuestError } from "../guest-error.js";
import type { Machine } from "./machine.js";
import { SerialPort } from "./serial-port.js";

/** A serial port has no flow control, and the guest's buffer for it holds 64 KiB. */
const MAX_REQUEST_BYTES = 40_000;
const MAX_LINE_LENGTH = 4096;
const LINES_KEPT = 12;

/** Quotes a word so that a POSIX shell reads back exactly that word. */
export function shellQuote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** The conversation with the guest's init: requests go down a serial port, and answers come in the kernel's log. */
export class Agent {
  private readonly recent: string[] = [];
  private readonly waiting: { word: string; resolve(value: number): void; reject(error: Error): void }[] = [];
  private failure: Error | undefined = undefined;

  constructor(
    private readonly machine: Machine,
    private readonly onKernelLog: ((line: string) => void) | undefined,
  ) {
    let partial = "";
    machine.listen(SerialPort.KERNEL_LOG, (bytes) => {
      const lines = (partial + bytes.toString("latin1")).split(/\r?\n/);
      partial = (lines.pop() ?? "").slice(0, MAX_LINE_LENGTH);
      for (const line of lines) this.read(line);
    });
  }

  /** Has init run a script, after those before it. */
  request(script: string): void {
    const bytes = Buffer.from(script);
    if (bytes.length > MAX_REQUEST_BYTES)
      throw new GuestError(`a request to the guest is at most ${MAX_REQUEST_BYTES} bytes`);
    this.machine.send(SerialPort.AGENT, Buffer.from(`${bytes.toString("base64")}\n`));
  }

  /** Resolves with the number in init's next answer of this kind. */
  answer(word: "booted" | "drives" | "exit"): Promise<number> {
    return new Promise((resolve, reject) =>
      this.failure ? reject(this.failure) : this.waiting.push({ word, resolve, reject }),
    );
  }

  /** Rejects every answer that is or will be awaited. */
  fail(reason: string, withLog = true): void {
    const log = withLog && this.recent.length > 0 ? `. The kernel's last lines:\n${this.recent.join("\n")}` : "";
    this.failure ??= new GuestError(reason + log);
    for (const { reject } of this.waiting.splice(0)) reject(this.failure);
  }

  private read(line: string): void {
    const [, word, value] = /^(?:\[[ \d.]+\] )?scil: (booted|drives|exit) ?(\d*)$/.exec(line) ?? [];
    if (word) {
      const index = this.waiting.findIndex((waiter) => waiter.word === word);
      if (index >= 0) this.waiting.splice(index, 1)[0]?.resolve(Number(value));
      return;
    }
    this.onKernelLog?.(line);
    if (this.recent.push(line) > LINES_KEPT) this.recent.shift();
    if (line.includes("---[ end Kernel panic")) this.fail("the guest's kernel panicked");
  }
}
