import type { AdapterFactory } from "@scil/lab";
import { type DmaPort, PciFunction } from "@scil/scu-hw-model";
import { driveInterruptPin } from "./interrupt-pin.js";
import type { V86Cpu } from "./v86-internals.js";

const PCI_ID = 8 << 3;
const CONFIG_BYTES = 256;
const Config = { COMMAND: 0x04, BAR_0: 0x10 } as const;
const MEMORY_AND_BUS_MASTER = 0x6;
/** v86 can neither move a memory BAR nor tell a device of a configuration write, so these are set beforehand. */
const BAR_ADDRESSES = { 0: 0xd0000000, 2: 0xd0800000 } as const;
const MAPPING_GRANULE_BYTES = 128 * 1024;
const UNCLAIMED = 0xffffffff;

/** The slot of a v86 machine that holds the C600. The card exists first, so that a bad topology is heard of at once. */
export class PciSlot {
  controllers = 1;
  private card: PciFunction | undefined = undefined;
  private cpu: V86Cpu | undefined = undefined;

  readonly createCard: AdapterFactory = (needs) => {
    const interrupt = (asserted: boolean): void => this.cpu && driveInterruptPin(this.cpu, PCI_ID, asserted);
    this.controllers = needs.controllers;
    this.card = new PciFunction({ ...needs, dma: this.dmaPort(), interrupt });
    return this.card.c600;
  };

  /** Call this before the machine runs, or is restored. */
  attach(cpu: V86Cpu): void {
    const { card } = this;
    if (!card) return;
    this.cpu = cpu;
    const pci_bars: ({ size: number } | undefined)[] = [];
    const read32 = (address: number): number => card.readMemory(address >>> 0) | 0;
    const write32 = (address: number, value: number): void => card.writeMemory(address >>> 0, value >>> 0);
    const read8 = (address: number): number => (read32(address & ~3) >>> (8 * (address & 3))) & 0xff;
    for (const { index, sizeBytes } of card.bars) {
      pci_bars[index] = { size: sizeBytes };
      card.writeConfig(Config.BAR_0 + index * 4, 4, BAR_ADDRESSES[index]);
      // The registers are dwords, and ignore a narrower write.
      cpu.io.mmap_register(
        BAR_ADDRESSES[index],
        Math.max(sizeBytes, MAPPING_GRANULE_BYTES),
        read8,
        () => {},
        read32,
        write32,
      );
    }
    card.writeConfig(Config.COMMAND, 2, MEMORY_AND_BUS_MASTER);
    const pci_space = Array.from({ length: CONFIG_BYTES }, (_, offset) => card.readConfig(offset, 1));
    cpu.devices.pci.register_device({ name: "c600", pci_id: PCI_ID, pci_space, pci_bars });
  }

  detach(): void {
    this.cpu = undefined;
  }

  private dmaPort(): DmaPort {
    const ram = (high: number, low: number, lengthBytes: number): V86Cpu | undefined =>
      high === 0 && low + lengthBytes <= (this.cpu?.memory_size[0] ?? 0) ? this.cpu : undefined;
    return {
      read32: (high, low) => (ram(high, low, 4)?.read32s(low) ?? UNCLAIMED) >>> 0,
      write32: (high, low, value) => ram(high, low, 4)?.write32(low, value),
      span(high, low, lengthBytes, access): Uint8Array | undefined {
        const cpu = ram(high, low, lengthBytes);
        if (access === "write" && lengthBytes > 0) cpu?.jit_dirty_cache(low, low + lengthBytes);
        return cpu?.read_blob(low, lengthBytes);
      },
    };
  }
}
