import {
  type ExpanderGeneral,
  isExpanderType,
  type Manufacturer,
  NO_SAS_ADDRESS,
  PhyCondition,
  type PhyReport,
  type SasAddress,
  SasDeviceType,
  SasProtocol,
  smpRateOf,
} from "@scil/sas-wire";

/** What the framework has learnt of one expander. */
export class ExpanderRecord {
  general: ExpanderGeneral | undefined = undefined;
  manufacturer: Manufacturer | undefined = undefined;
  /** The change count at which every phy was last read; undefined while they must all be read again. */
  scannedAt: number | undefined = undefined;
  /** The latest word on each phy, from whichever activity asked. Undefined for a vacant one. */
  phys: (PhyReport | undefined)[] = [];
  /** What the host has written in each phy's route table. */
  readonly routes = new Map<number, (SasAddress | undefined)[]>();
  /** The phys whose links break the rules of topology, each with the change count that it had then. */
  readonly unusedLinks = new Map<number, number>();
  /** For each SATA phy that is not up yet: how often it has been reset, and when it may be again. */
  readonly releases = new Map<number, { attempts: number; nextMs: number }>();
  /** Users' requests that have not ended. */
  userRequests = 0;

  /** The phys that lead to a device which is up, by a link that may be used. */
  get links(): PhyReport[] {
    return this.phys.filter(
      (phy): phy is PhyReport => phy !== undefined && isUp(phy) && this.unusedLinks.get(phy.phy) !== phy.changeCount,
    );
  }

  /** Lets the links to an address be judged again. */
  reconsider(address: SasAddress): void {
    for (const phy of this.phys) if (phy?.attachedAddress === address) this.unusedLinks.delete(phy.phy);
  }
}

/** An empty phy may still show its old address, so the rate and the device type decide. */
export function isUp({ deviceType, rateCode, attachedAddress }: PhyReport): boolean {
  return deviceType !== SasDeviceType.NONE && smpRateOf(rateCode) !== undefined && attachedAddress !== NO_SAS_ADDRESS;
}

/** Whether a SATA device is there, and held or yet to send its signature. */
export function isSataWaiting(phy: PhyReport): boolean {
  return phy.rateCode === PhyCondition.SPINUP_HOLD || ((phy.targetProtocols & SasProtocol.SATA) !== 0 && !isUp(phy));
}

export function protocolOf({ deviceType, targetProtocols }: PhyReport): "ssp" | "stp" | "smp" | undefined {
  if (isExpanderType(deviceType)) return "smp";
  if (targetProtocols & SasProtocol.SSP) return "ssp";
  return targetProtocols & (SasProtocol.SATA | SasProtocol.STP) ? "stp" : undefined;
}
