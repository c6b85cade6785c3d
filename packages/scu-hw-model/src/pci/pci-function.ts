import { SCU_BAR, SCU_STRIDE, SMU_BAR, SMU_STRIDE, UNCLAIMED } from "../abi/register-bus.js";
import { C600, type C600Options } from "../c600.js";
import type { DmaPort } from "../controller/host-memory.js";
import { type Bar, ConfigurationSpace, PciCommand } from "./configuration-space.js";

/** What a machine emulator provides to host the function. */
export interface PciOptions extends Omit<C600Options, "interrupt"> {
  /** The level of the function's INTA pin has changed. */
  interrupt(asserted: boolean): void;
}

/** The C600 as a PCI function: an emulator forwards configuration and memory cycles, and gives it DMA and a pin. */
export class PciFunction {
  /** The silicon behind the function, with the phys that cables plug into. */
  readonly c600: C600;
  /** What the emulator must find bus addresses for. */
  readonly bars: readonly Bar[];
  private readonly space: ConfigurationSpace;
  private readonly interrupting = new Set<number>();
  private pin = false;

  constructor(private readonly options: PciOptions) {
    const { controllers = 1 } = options;
    const interrupt = (controller: number, asserted: boolean): void => {
      if (asserted) this.interrupting.add(controller);
      else this.interrupting.delete(controller);
      this.drivePin();
    };
    this.c600 = new C600({ ...options, dma: this.whileBusMaster(options.dma), interrupt });
    this.bars = [
      { index: SMU_BAR, sizeBytes: SMU_STRIDE * controllers },
      { index: SCU_BAR, sizeBytes: SCU_STRIDE * controllers },
    ];
    this.space = new ConfigurationSpace(controllers, this.bars);
  }

  /** A read of the configuration space. */
  readConfig(offset: number, sizeBytes: 1 | 2 | 4): number {
    return this.space.read(offset, sizeBytes);
  }

  writeConfig(offset: number, sizeBytes: 1 | 2 | 4, value: number): void {
    this.space.write(offset, sizeBytes, value);
    this.drivePin();
  }

  /** A 32-bit read at a bus address. It gives all ones unless an enabled BAR claims the address. */
  readMemory(address: number): number {
    const bar = this.claim(address);
    return bar ? this.c600.read32(bar.index, address - this.space.barAddress(bar)) : UNCLAIMED;
  }

  /** A 32-bit write at a bus address. It is dropped unless an enabled BAR claims the address. */
  writeMemory(address: number, value: number): void {
    const bar = this.claim(address);
    if (bar) this.c600.write32(bar.index, address - this.space.barAddress(bar), value);
  }

  private claim(address: number): Bar | undefined {
    if (!this.space.commands(PciCommand.MEMORY)) return undefined;
    return this.bars.find((bar) => address - (address % bar.sizeBytes) === this.space.barAddress(bar));
  }

  private drivePin(): void {
    const pending = this.interrupting.size > 0;
    const level = pending && !this.space.commands(PciCommand.INTERRUPT_DISABLE);
    this.space.showInterrupt(pending);
    if (level === this.pin) return;
    this.pin = level;
    this.options.interrupt(level);
  }

  private whileBusMaster(dma: DmaPort): DmaPort {
    const allowed = (): boolean => this.space.commands(PciCommand.BUS_MASTER);
    return {
      read32: (high, low) => (allowed() ? dma.read32(high, low) : UNCLAIMED),
      write32: (high, low, value) => (allowed() ? dma.write32(high, low, value) : undefined),
      span: (high, low, lengthBytes, access) => (allowed() ? dma.span(high, low, lengthBytes, access) : undefined),
    };
  }
}
