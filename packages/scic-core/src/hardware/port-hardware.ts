import { type SasAddress, sasAddressHigh, sasAddressLow } from "@scil/sas-wire";
import { encodeViitStatus, PortControl, portControlRegister, Viit, viitRegister } from "@scil/scu-hw-model/abi";
import type { Registers } from "./registers.js";

/** One port's task scheduler, and the initiator that its connections come from. */
export class PortHardware {
  constructor(
    private readonly registers: Registers,
    private readonly index: number,
  ) {}

  suspendScheduler(): void {
    this.control(PortControl.ENABLE | PortControl.SUSPEND);
  }

  resumeScheduler(initiator: SasAddress): void {
    const { registers, index } = this;
    registers.writeScu(viitRegister(index, Viit.SAS_ADDRESS_HIGH), sasAddressHigh(initiator));
    registers.writeScu(viitRegister(index, Viit.SAS_ADDRESS_LOW), sasAddressLow(initiator));
    registers.writeScu(viitRegister(index, Viit.STATUS), encodeViitStatus(index));
    this.control(PortControl.ENABLE);
  }

  disableScheduler(): void {
    this.control(0);
  }

  private control(bits: number): void {
    this.registers.writeScu(portControlRegister(this.index), bits);
  }
}
