import type { V86Cpu } from "./v86-internals.js";

/** Where v86 keeps an 8259's registers. */
const Pic = { ENABLED: 0, REQUESTS: 3, BYTES: 13 } as const;
const CASCADE = 1 << 2;

/**
 * Drives a PCI device's pin. When the pin falls before the processor has taken its interrupt, v86's master 8259 keeps the
 * slave's request. It then puts the cascade in service with no handler to end it, and the slave is never heard again.
 */
export function driveInterruptPin(cpu: V86Cpu, pciId: number, asserted: boolean): void {
  cpu.devices.pci[asserted ? "raise_irq" : "lower_irq"](pciId);
  if (asserted) return;
  const master = new DataView(cpu.wasm_memory.buffer, cpu.get_pic_addr_master(), Pic.BYTES);
  const slave = new DataView(cpu.wasm_memory.buffer, cpu.get_pic_addr_slave(), Pic.BYTES);
  if ((slave.getUint8(Pic.REQUESTS) & slave.getUint8(Pic.ENABLED)) === 0)
    master.setUint8(Pic.REQUESTS, master.getUint8(Pic.REQUESTS) & ~CASCADE);
}
