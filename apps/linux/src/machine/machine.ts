import { createRequire } from "node:module";
import { V86 } from "v86";
import type { PciSlot } from "./pci-slot.js";
import type { SerialPort } from "./serial-port.js";
import { cpuOf } from "./v86-internals.js";

const MIB = 1024 * 1024;
const BASE_MEMORY_BYTES = 192 * MIB;
/** Room for an initrd and for what it unpacks to. */
const MEMORY_PER_INITRD_BYTE = 5;
/** The kernel polls its console, so on the line that it shares, that port could only swallow another's interrupts. */
const UNUSED_IRQ = 7;

const COMMAND_LINE = [
  "console=ttyS2,115200 rdinit=/scil/stage1 loglevel=4 log_buf_len=1M",
  // What follows only makes an emulated boot shorter.
  "mitigations=off nokaslr noisapnp pnpbios=off cryptomgr.notests",
  "initcall_blacklist=init_blk_tracer,tracer_init_tracefs,trace_eval_init",
].join(" ");

export interface BootFiles {
  readonly bios: Uint8Array;
  readonly kernel: Uint8Array;
  readonly initrd: Uint8Array;
}

/** A PC in v86, with the C600 in a slot and three serial ports. */
export class Machine {
  private constructor(
    private readonly emulator: V86,
    private readonly slot: PciSlot,
  ) {}

  /** The machine does not run until `start`. */
  static async create({ bios, kernel, initrd }: BootFiles, slot: PciSlot): Promise<Machine> {
    const emulator = new V86({
      wasm_path: createRequire(import.meta.url).resolve("v86/build/v86.wasm"),
      bios: { buffer: ownBuffer(bios) },
      bzimage: { buffer: ownBuffer(kernel) },
      initrd: { buffer: ownBuffer(initrd) },
      cmdline: COMMAND_LINE,
      memory_size: BASE_MEMORY_BYTES + Math.ceil((initrd.length * MEMORY_PER_INITRD_BYTE) / MIB) * MIB,
      uart1: true,
      uart2: true,
      autostart: false,
    });
    await new Promise((resolve) => emulator.add_listener("emulator-loaded", resolve));
    cpuOf(emulator).devices.uart2.irq = UNUSED_IRQ;
    slot.attach(cpuOf(emulator));
    return new Machine(emulator, slot);
  }

  async start(snapshot?: Uint8Array): Promise<void> {
    if (snapshot) await this.emulator.restore_state(ownBuffer(snapshot));
    await this.emulator.run();
  }

  snapshot(): Promise<ArrayBuffer> {
    return this.emulator.save_state();
  }

  /** Hands over a port's output in batches, one for each slice of the guest's time. */
  listen(port: SerialPort, receive: (bytes: Buffer) => void): void {
    const batch: number[] = [];
    this.emulator.add_listener(`serial${port}-output-byte`, (byte) => {
      if (batch.push(byte) === 1) queueMicrotask(() => receive(Buffer.from(batch.splice(0))));
    });
  }

  send(port: SerialPort, bytes: Uint8Array): void {
    this.emulator.serial_send_bytes(port, bytes);
  }

  async destroy(): Promise<void> {
    this.slot.detach();
    await this.emulator.destroy();
  }
}

function ownBuffer(bytes: Uint8Array): ArrayBuffer {
  const { buffer } = bytes;
  return buffer instanceof ArrayBuffer && buffer.byteLength === bytes.length ? buffer : new Uint8Array(bytes).buffer;
}
