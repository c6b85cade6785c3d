import { once } from "node:events";
import { createRequire } from "node:module";
import type { Guest } from "@scil/linux";
import { type Controlled, serveControl } from "../control/server.js";
import { ExitStatus, Failure } from "../failure.js";
import { SHOW_PROBLEMS } from "../problems.js";
import { STOP_SIGNALS } from "../stop-signals.js";

export interface LinuxFlags {
  readonly kernel?: string;
  readonly initrd?: string;
  readonly control?: string;
  readonly kernelLog?: boolean;
  readonly timeout: number;
}

/** Ctrl-], as in telnet, because Ctrl-C belongs to the guest's shell. */
const ESCAPE_KEY = 0x1d;
const END_OF_FILE = Uint8Array.of(0x04);
/** As a shell gives it. */
const ENDED_BY_SIGPIPE = 141;

/** `scil linux`: returns the status of the command, or of the shell. */
export async function linux(
  topology: string | undefined,
  command: readonly string[],
  flags: LinuxFlags,
): Promise<number> {
  const { Guest, GuestError } = await loadLinux();
  const stop = new AbortController();
  for (const signal of STOP_SIGNALS) process.on(signal, () => stop.abort());
  try {
    const guest = await Guest.boot(topology, {
      kernel: flags.kernel,
      initrd: flags.initrd,
      timeoutMs: flags.timeout * 1000,
      signal: stop.signal,
      onProgress: (step) => console.error(`scil: ${step}`),
      onKernelLog: flags.kernelLog
        ? (line) => process.stderr.write(`${line}${process.stdin.isRaw ? "\r" : ""}\n`)
        : undefined,
      ...SHOW_PROBLEMS,
    });
    let stopControl: (() => void) | undefined;
    try {
      stopControl = await serveControl(flags.control, controlOf(guest));
      if (command.length === 0) return await interact(guest, stop);
      return await run(guest, command);
    } finally {
      stopControl?.();
      await guest.close();
    }
  } catch (error) {
    throw error instanceof GuestError ? new Failure(error.message) : error;
  }
}

/** Only Linux knows what it has found, so the list is of what is cabled. */
function controlOf(guest: Guest): Controlled {
  const list = (json: boolean): string => {
    const devices = guest.shelf.devices
      .filter((device) => device.connected)
      .map(({ name, type, serial }) => ({ name, type, serial }));
    return json
      ? JSON.stringify({ devices }, undefined, 2)
      : devices.map((device) => Object.values(device).join("  ")).join("\n");
  };
  return { devices: guest.shelf, settled: () => guest.settled(), list };
}

/** The guest cannot see a reader such as `head` leave, and would let the command write on until its timeout. */
function run(guest: Guest, command: readonly string[]): Promise<number> {
  const { stdout, stderr } = process;
  return Promise.race([
    guest.run(command, { stdout: (bytes) => stdout.write(bytes), stderr: (bytes) => stderr.write(bytes) }),
    once(stdout, "error").then(([{ code }]) => (code === "EPIPE" ? ENDED_BY_SIGPIPE : ExitStatus.FAILED_RUN)),
  ]);
}

async function interact(guest: Guest, stop: AbortController): Promise<number> {
  const { stdin, stdout } = process;
  if (stdin.isTTY) {
    console.error("scil: the disks are in /dev/scil. Leave with exit, or with Ctrl-] if the guest hangs");
    stdin.setRawMode(true);
  }
  // Input waits for the prompt, because the guest sets its terminal up first and would drop it.
  stdin.pause();
  stdin.on("data", (bytes: Buffer) => (stdin.isTTY && bytes.includes(ESCAPE_KEY) ? stop.abort() : guest.type(bytes)));
  stdin.on("end", () => guest.type(Buffer.concat([Buffer.from("exit\n"), END_OF_FILE])));
  try {
    return await guest.shell({ rows: stdout.rows ?? 24, columns: stdout.columns ?? 80 }, (bytes) => {
      stdout.write(bytes);
      stdin.resume();
    });
  } finally {
    if (stdin.isTTY) stdin.setRawMode(false);
    stdin.destroy();
  }
}

async function loadLinux(): Promise<typeof import("@scil/linux")> {
  try {
    return await import("@scil/linux");
  } catch (error) {
    if (!(error instanceof Error && "code" in error && error.code === "ERR_MODULE_NOT_FOUND")) throw error;
    // An install from git carries @scil/linux, but not the emulator.
    if (error.message.includes("'v86'")) {
      const version: string = createRequire(import.meta.url)("@scil/linux/package.json").dependencies.v86;
      const install = `npm install --save-exact v86@${version}`;
      throw new Failure(`scil linux needs the PC emulator; install it beside scil: ${install}`, ExitStatus.BAD_USAGE);
    }
    throw new Failure(
      "scil linux needs the package @scil/linux, which holds the PC emulator; install it beside scil",
      ExitStatus.BAD_USAGE,
    );
  }
}
