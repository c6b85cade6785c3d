import { type LinkRate, type SasAddress, sasAddressHigh, sasAddressLow } from "@scil/sas-wire";
import {
  encodeLinkControl,
  encodePhyIdentifier,
  INITIATOR_IDENTIFICATION,
  NO_REMOTE_NODE,
  NOTIFY_ENABLE_SPINUP,
  PhyConfiguration,
  PhyRegister,
  phyPortRegister,
  phyRegister,
  TransportControl,
} from "@scil/scu-hw-model/abi";
import type { Registers } from "./registers.js";

const { OOB_ENABLE, OOB_RESET, HARD_RESET, SATA_SPINUP_HOLD, SUSPEND_ENGINE } = PhyConfiguration;

/** The link and transport layer registers of one phy. */
export class PhyHardware {
  constructor(
    private readonly registers: Registers,
    private readonly index: number,
  ) {}

  initialize(address: SasAddress, maxRate: LinkRate): void {
    this.write(PhyRegister.SATA_NODE, NO_REMOTE_NODE);
    this.write(PhyRegister.TRANSPORT_CONTROL, TransportControl.WRITE_PREFETCH);
    this.write(PhyRegister.IDENTIFICATION, INITIATOR_IDENTIFICATION);
    this.write(PhyRegister.DEVICE_NAME_HIGH, sasAddressHigh(address));
    this.write(PhyRegister.DEVICE_NAME_LOW, sasAddressLow(address));
    this.write(PhyRegister.SAS_ADDRESS_HIGH, sasAddressHigh(address));
    this.write(PhyRegister.SAS_ADDRESS_LOW, sasAddressLow(address));
    this.write(PhyRegister.PHY_IDENTIFIER, encodePhyIdentifier(this.index));
    this.write(PhyRegister.LINK_CONTROL, encodeLinkControl(maxRate));
    this.detectLinkHang(false);
    this.joinPort(this.index);
    this.configure(OOB_RESET);
  }

  stopLink(): void {
    this.configure(OOB_RESET | SUSPEND_ENGINE | SATA_SPINUP_HOLD, OOB_ENABLE);
    this.change(PhyRegister.SPINUP_CONTROL, 0, NOTIFY_ENABLE_SPINUP);
    // The signature FIS of the next SATA device must come to the phy, and not to the last device's context.
    this.bindSataNode(NO_REMOTE_NODE);
  }

  startLink(): void {
    this.configure(0, OOB_RESET | OOB_ENABLE | HARD_RESET);
    this.configure(OOB_ENABLE);
  }

  sendHardReset(): void {
    this.configure(HARD_RESET | OOB_RESET, OOB_ENABLE);
    this.configure(OOB_ENABLE, OOB_RESET);
  }

  holdSataSpinUp(): void {
    this.configure(SATA_SPINUP_HOLD);
  }

  releaseSataSpinUp(): void {
    this.configure(OOB_RESET, SATA_SPINUP_HOLD | OOB_ENABLE);
    this.configure(OOB_ENABLE, OOB_RESET);
  }

  notifySpinUp(): void {
    this.change(PhyRegister.SPINUP_CONTROL, NOTIFY_ENABLE_SPINUP);
  }

  resumeProtocolEngine(): void {
    this.configure(0, SUSPEND_ENGINE);
  }

  joinPort(port: number): void {
    this.registers.writeScu(phyPortRegister(this.index), port);
  }

  /** Gives the link's FISes to a remote node, and forgets which task had which NCQ tag. */
  bindSataNode(node: number): void {
    this.write(PhyRegister.SATA_NODE, node);
    this.change(PhyRegister.TRANSPORT_CONTROL, TransportControl.CLEAR_NCQ_TAGS);
  }

  detectLinkHang(on: boolean): void {
    this.write(PhyRegister.HANG_DETECTION_TIMEOUT, on ? 1 : 0);
  }

  private configure(setBits: number, clearBits = 0): void {
    this.change(PhyRegister.CONFIGURATION, setBits, clearBits);
  }

  private change(register: number, setBits: number, clearBits = 0): void {
    this.registers.changeScu(phyRegister(this.index, register), setBits, clearBits);
  }

  private write(register: number, value: number): void {
    this.registers.writeScu(phyRegister(this.index, register), value);
  }
}
