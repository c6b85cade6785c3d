/** The mode and log pages in which a SAS disk describes its ports, each of which has one phy (SPL). */
import {
  getByte,
  type LogParameter,
  type ModePage,
  ModePageCode,
  modePage,
  sasAddressBytes,
  setBe16,
  smpRateCode,
} from "@scil/sas-wire";
import type { SspPort } from "../ssp/ssp-port.js";
import { RETRY_LIMIT_MS } from "../transport/pacer.js";
import type { DiskUnit } from "./disk-unit.js";

const PROTOCOL_SAS = 0x06;
const REASON_POWER_ON = 0x10;
const LOG_DESCRIPTOR_BYTES = 52;
const PHY_CONTROL = { subpage: 1, headerBytes: 8, descriptorBytes: 48, ratesOffset: 32 } as const;

/** Both kinds of descriptor begin alike: with the phy, and what its link's IDENTIFY address frame said. */
function phyDescriptor({ address, phy: { link } }: SspPort, phyId: number, lengthBytes: number): Uint8Array {
  const bytes = new Uint8Array(lengthBytes);
  bytes[1] = phyId;
  bytes.set(sasAddressBytes(address), 8);
  if (link?.protocol !== "sas") return bytes;
  const { identify, rate } = link;
  const [deviceType, reason] = [getByte(identify, 0) & 0x70, getByte(identify, 1) & 0x0f];
  bytes.set([deviceType | reason, REASON_POWER_ON | smpRateCode(rate), getByte(identify, 2), getByte(identify, 3)], 4);
  bytes.set(identify.subarray(12, 21), 16);
  return bytes;
}

/** Log page 18h, whose parameter codes are the relative port identifiers. The phys' error counts are zero. */
export function sasPortParameters(unit: DiskUnit): LogParameter[] {
  return unit.ports().map((port, phyId) => {
    const phy = phyDescriptor(port, phyId, LOG_DESCRIPTOR_BYTES);
    phy[3] = LOG_DESCRIPTOR_BYTES - 4;
    return { code: phyId + 1, value: [PROTOCOL_SAS, 0, 0, 1, ...phy] };
  });
}

export function sasPortModePage(): ModePage {
  const page = modePage(ModePageCode.PROTOCOL_PORT, 0, 16);
  page.defaults[2] = PROTOCOL_SAS;
  const nexusLossTimeOffset = 4;
  setBe16(page.defaults, nexusLossTimeOffset, RETRY_LIMIT_MS);
  return page;
}

/** The Phy Control And Discover subpage, as the links are now. The programmed rates are the hardware's. */
export function phyControlModePage(unit: DiskUnit): ModePage {
  const { subpage, headerBytes, descriptorBytes, ratesOffset } = PHY_CONTROL;
  const ports = unit.ports();
  const page = modePage(ModePageCode.PROTOCOL_PORT, subpage, headerBytes + ports.length * descriptorBytes);
  const rates = [smpRateCode(1.5), smpRateCode(unit.maxRate)].map((code) => (code << 4) | code);
  page.defaults.set([0, PROTOCOL_SAS, 0, ports.length], 4);
  ports.forEach((port, phyId) => {
    const phy = phyDescriptor(port, phyId, descriptorBytes);
    phy.set(rates, ratesOffset);
    page.defaults.set(phy, headerBytes + phyId * descriptorBytes);
  });
  return page;
}

export function refreshPhyControl(unit: DiskUnit): void {
  unit.modePages.current(ModePageCode.PROTOCOL_PORT, PHY_CONTROL.subpage)?.set(phyControlModePage(unit).defaults);
}
