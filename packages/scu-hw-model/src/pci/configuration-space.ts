import { getLe32, setLe16, setLe32 } from "@scil/sas-wire";

/** A 32-bit memory BAR. Its size is a power of two. */
export interface Bar {
  readonly index: 0 | 2;
  readonly sizeBytes: number;
}

const SPACE_BYTES = 256;
const Register = {
  VENDOR: 0x00,
  DEVICE: 0x02,
  COMMAND: 0x04,
  CLASS: 0x08,
  BAR_0: 0x10,
  SUBSYSTEM: 0x2c,
  LINE: 0x3c,
  PIN: 0x3d,
} as const;
export const PciCommand = { MEMORY: 0x0002, BUS_MASTER: 0x0004, INTERRUPT_DISABLE: 0x0400 } as const;

const INTEL = 0x8086;
/** Drivers tell one controller from two by the sizes of the BARs, and not by these. */
const DEVICE_IDS = { 1: 0x1d6b, 2: 0x1d68 } as const;
/** Mass storage, SAS, and below them the revision of the C1 stepping. */
const CLASS_AND_REVISION = 0x01070006;
const INTERRUPT_STATUS = { byte: 0x06, bit: 0x08 } as const;
const INTA = 1;

/** The function's type 0 header. It has no capability list, so a driver falls back from MSI-X to INTx. */
export class ConfigurationSpace {
  private readonly bytes = new Uint8Array(SPACE_BYTES);
  private readonly writable = new Uint8Array(SPACE_BYTES);

  constructor(controllers: 1 | 2, bars: readonly Bar[]) {
    const { bytes, writable } = this;
    for (const at of [Register.VENDOR, Register.SUBSYSTEM]) {
      setLe16(bytes, at, INTEL);
      setLe16(bytes, at + Register.DEVICE, DEVICE_IDS[controllers]);
    }
    setLe32(bytes, Register.CLASS, CLASS_AND_REVISION);
    bytes[Register.PIN] = INTA;
    setLe16(writable, Register.COMMAND, PciCommand.MEMORY | PciCommand.BUS_MASTER | PciCommand.INTERRUPT_DISABLE);
    writable[Register.LINE] = 0xff;
    for (const { index, sizeBytes } of bars) setLe32(writable, Register.BAR_0 + index * 4, -sizeBytes >>> 0);
  }

  read(offset: number, sizeBytes: number): number {
    let value = 0;
    for (let at = sizeBytes - 1; at >= 0; at--) value = value * 256 + (this.bytes[offset + at] ?? 0);
    return value;
  }

  write(offset: number, sizeBytes: number, value: number): void {
    for (let at = offset; at < offset + sizeBytes; at++) {
      const mask = this.writable[at] ?? 0;
      this.bytes[at] = ((this.bytes[at] ?? 0) & ~mask) | ((value >>> (8 * (at - offset))) & mask);
    }
  }

  commands(bit: number): boolean {
    return (this.read(Register.COMMAND, 2) & bit) !== 0;
  }

  barAddress({ index }: Bar): number {
    return getLe32(this.bytes, Register.BAR_0 + index * 4);
  }

  showInterrupt(pending: boolean): void {
    this.bytes[INTERRUPT_STATUS.byte] = pending ? INTERRUPT_STATUS.bit : 0;
  }
}
