import type { V86 } from "v86";

/** The parts of v86 that a PCI device needs. They are not in its public types, which is why its version is pinned. */
export interface V86Cpu {
  readonly memory_size: Uint32Array;
  readonly wasm_memory: { readonly buffer: ArrayBuffer };
  get_pic_addr_master(): number;
  get_pic_addr_slave(): number;
  read_blob(address: number, lengthBytes: number): Uint8Array;
  /** Drops compiled code for a range of memory that is about to change. */
  jit_dirty_cache(start: number, end: number): void;
  read32s(address: number): number;
  write32(address: number, value: number): void;
  readonly io: {
    mmap_register(
      address: number,
      sizeBytes: number,
      read8: (address: number) => number,
      write8: (address: number, value: number) => void,
      read32: (address: number) => number,
      write32: (address: number, value: number) => void,
    ): void;
  };
  readonly devices: {
    readonly uart2: { irq: number };
    readonly pci: {
      register_device(device: {
        name: string;
        pci_id: number;
        pci_space: number[];
        pci_bars: ({ size: number } | undefined)[];
      }): void;
      raise_irq(id: number): void;
      lower_irq(id: number): void;
    };
  };
}

/** The compiler cannot check this: the interface above is true of the pinned version only. */
export function cpuOf(emulator: V86): V86Cpu {
  return Reflect.get(emulator, "v86").cpu;
}
