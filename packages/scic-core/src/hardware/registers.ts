import { encodePost, type RegisterBus, SCU_BAR, SCU_STRIDE, SMU_BAR, SMU_STRIDE, Smu } from "@scil/scu-hw-model/abi";

/** One controller's share of the two BARs. */
export class Registers {
  private readonly smuBase: number;
  private readonly scuBase: number;

  constructor(
    private readonly bus: RegisterBus,
    controller: number,
  ) {
    this.smuBase = controller * SMU_STRIDE;
    this.scuBase = controller * SCU_STRIDE;
  }

  readSmu(offset: number): number {
    return this.bus.read32(SMU_BAR, this.smuBase + offset);
  }

  writeSmu(offset: number, value: number): void {
    this.bus.write32(SMU_BAR, this.smuBase + offset, value);
  }

  readScu(offset: number): number {
    return this.bus.read32(SCU_BAR, this.scuBase + offset);
  }

  writeScu(offset: number, value: number): void {
    this.bus.write32(SCU_BAR, this.scuBase + offset, value);
  }

  changeScu(offset: number, setBits: number, clearBits = 0): void {
    this.writeScu(offset, ((this.readScu(offset) & ~clearBits) | setBits) >>> 0);
  }

  post(command: number, port: number, index: number): void {
    this.writeSmu(Smu.POST, encodePost(command, port, index));
  }
}
