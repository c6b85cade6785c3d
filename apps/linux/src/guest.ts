import { existsSync } from "node:fs";
import { readFile, rm } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { type LabOptions, openShelf, type Shelf, type TopologySource } from "@scil/lab";
import { GuestError } from "./guest-error.js";
import { provideImage, storeSnapshot } from "./image/cache.js";
import { padToDword } from "./image/cpio.js";
import { readKernel, readOwnFile } from "./image/own-files.js";
import { Agent, shellQuote } from "./machine/agent.js";
import { Machine } from "./machine/machine.js";
import { PciSlot } from "./machine/pci-slot.js";
import { SerialPort } from "./machine/serial-port.js";

/** How a guest boots and runs. */
export interface GuestOptions extends Omit<LabOptions, "clock"> {
  /** A 32-bit x86 bzImage to boot in place of Debian's. */
  readonly kernel?: string | undefined;
  /** An initrd whose /lib/modules takes the place of Debian's. */
  readonly initrd?: string | undefined;
  /** How long the guest may take to start, and how long a command may run. The default is ten minutes. */
  readonly timeoutMs?: number | undefined;
  /** Ends the guest early: whatever is awaited rejects. */
  readonly signal?: AbortSignal | undefined;
  /** Hears each step of building the guest, which takes a while on first use. */
  readonly onProgress?: ((step: string) => void) | undefined;
  readonly onKernelLog?: ((line: string) => void) | undefined;
}

/** Where a command's output goes, as it comes. */
export interface GuestOutput {
  stdout(bytes: Uint8Array): void;
  stderr(bytes: Uint8Array): void;
}

const DEFAULT_TIMEOUT_MS = 600_000;
/** An expander with no drives gives no sign that Linux has scanned it. */
const EXPANDER_SCAN_MS = 1500;
const NAMES_PER_REQUEST = 256;
const INTERRUPTED = "the guest was interrupted";

/** Linux, running its own isci driver on a shelf. */
export class Guest {
  private readonly agent: Agent;
  private output: GuestOutput | undefined = undefined;

  private constructor(
    readonly shelf: Shelf,
    private readonly machine: Machine,
    private readonly options: GuestOptions,
  ) {
    this.agent = new Agent(machine, options.onKernelLog);
    machine.listen(SerialPort.AGENT, (bytes) => this.output?.stderr(bytes));
    machine.listen(SerialPort.TERMINAL, (bytes) => this.output?.stdout(bytes));
    const interrupt = (): void => this.agent.fail(INTERRUPTED, false);
    if (options.signal?.aborted) interrupt();
    options.signal?.addEventListener("abort", interrupt);
  }

  /** Resolves once Linux has attached the disks. Rejects with an InputError or a GuestError. */
  static async boot(topology?: TopologySource, options: GuestOptions = {}): Promise<Guest> {
    const [kernel, initrd] = [await readKernel(options.kernel), await readOwnFile(options.initrd)];
    const slot = new PciSlot();
    const shelf = await openShelf(topology, slot.createCard, { ...options, clock: "wall" });
    let guest: Guest | undefined;
    try {
      const image = await provideImage({ progress: options.onProgress ?? (() => {}), signal: options.signal });
      const files = {
        bios: await readFile(image.bios),
        kernel: kernel ?? (await readFile(image.kernel)),
        initrd: Buffer.concat([padToDword(initrd ?? Buffer.alloc(0)), await readFile(image.initramfs)]),
      };
      guest = new Guest(shelf, await Machine.create(files, slot), options);
      await guest.within("start", guest.start(kernel || initrd ? undefined : image.snapshot(slot.controllers)));
      return guest;
    } catch (error) {
      await guest?.machine.destroy();
      shelf.close();
      throw options.signal?.aborted ? new GuestError(INTERRUPTED) : error;
    }
  }

  /** Runs one program with no standard input, and resolves with its exit status. */
  async run(command: readonly string[], output: GuestOutput): Promise<number> {
    this.output = output;
    this.agent.request(`run ${command.map(shellQuote).join(" ")} &`);
    return this.within("finish the command", this.agent.answer("exit"));
  }

  /** Starts a shell on a terminal, which `type` feeds. It has no timeout. */
  shell(size: { rows: number; columns: number }, show: (bytes: Uint8Array) => void): Promise<number> {
    this.output = { stdout: show, stderr: show };
    this.agent.request(`shell ${size.rows} ${size.columns} &`);
    return this.agent.answer("exit");
  }

  type(bytes: Uint8Array): void {
    this.machine.send(SerialPort.TERMINAL, bytes);
  }

  /** Resolves once Linux has as many drives as the shelf, or after a minute, with whether it has. */
  async settled(): Promise<boolean> {
    const expected = this.shelf.devices.filter(
      ({ connected, type }) => connected && type !== "expander" && type !== "enclosure",
    ).length;
    this.agent.request(`await_drives ${expected}`);
    return (await this.agent.answer("drives")) === expected;
  }

  /** Ends the machine, and flushes and closes the images. */
  async close(): Promise<void> {
    this.agent.fail("the guest has been closed", false);
    await this.machine.destroy();
    this.shelf.close();
  }

  private async start(snapshot: string | undefined): Promise<void> {
    const { agent, shelf, options } = this;
    if (!(await this.restore(snapshot))) {
      options.onProgress?.(snapshot ? "booting Linux; later starts use a snapshot" : "booting Linux");
      await Promise.all([agent.answer("booted"), this.machine.start()]);
      if (snapshot) await storeSnapshot(snapshot, await this.machine.snapshot());
    }
    // The last name for a serial number wins, and that should be a disk's own, not its second port's.
    const disks = shelf.devices.toReversed().map(({ name, serial }) => `${name} ${serial.replaceAll(" ", "")}`);
    for (let at = 0; at <= disks.length; at += NAMES_PER_REQUEST) {
      agent.request(
        `echo ${shellQuote(disks.slice(at, at + NAMES_PER_REQUEST).join("\n"))} >>/etc/scil-disks; tell drives`,
      );
      await agent.answer("drives");
    }
    // Linux 6.1 crashes on a cascade that is there at its first scan, but takes one that is plugged in a level at a time.
    let unplugged = shelf.devices.filter(({ type, parent }) => type === "expander" && parent !== undefined);
    for (const { name } of unplugged) shelf.pull(name);
    agent.request(`date -s @${Math.floor(Date.now() / 1000)}; modprobe isci phy_gen=3`);
    while (unplugged.length > 0) {
      await this.settled();
      await sleep(EXPANDER_SCAN_MS);
      const deeper = unplugged.filter(({ parent }) => unplugged.some(({ name }) => name === parent));
      for (const expander of unplugged) if (!deeper.includes(expander)) shelf.insert(expander.name);
      unplugged = deeper;
    }
    if (!(await this.settled()))
      options.onProgress?.("Linux has not attached every drive; the kernel's log may say why");
  }

  private async restore(snapshot: string | undefined): Promise<boolean> {
    if (!snapshot || !existsSync(snapshot)) return false;
    try {
      await this.machine.start(await readFile(snapshot));
      return true;
    } catch {
      await rm(snapshot, { force: true });
      throw new GuestError(`${snapshot} was damaged, and has been removed: run the command again`);
    }
  }

  private async within<Result>(goal: string, work: Promise<Result>): Promise<Result> {
    const { timeoutMs = DEFAULT_TIMEOUT_MS } = this.options;
    const timer = setTimeout(
      () => this.agent.fail(`timeout: the guest did not ${goal} in ${timeoutMs / 1000} s`),
      timeoutMs,
    );
    return work.finally(() => clearTimeout(timer));
  }
}
