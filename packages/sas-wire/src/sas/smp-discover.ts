/** DISCOVER and DISCOVER LIST: what an expander says of its phys. */
import { getByte } from "../bytes.js";
import type { LinkRate, SasAddress } from "../cable/ports.js";
import { getSasAddress, setSasAddress } from "./address.js";
import { SasDeviceType } from "./identify-frame.js";
import { newSmpResponse, SMP_MAX_FRAME_BYTES, SmpFunction, SmpResult, smpRateCode } from "./smp.js";

/** The values of the negotiated rate that are no rate. */
export const PhyCondition = { NO_DEVICE: 0, DISABLED: 1, SPINUP_HOLD: 3, RESETTING: 5 } as const;

/** By their codes. */
const ROUTINGS: readonly Routing[] = ["direct", "subtractive", "table"];
/** A phy's routing attribute. */
export type Routing = "direct" | "subtractive" | "table";

/** What DISCOVER says of one phy. */
export interface PhyReport {
  readonly phy: number;
  readonly routing: Routing;
  /** A PhyCondition, or the code of a rate. */
  readonly rateCode: number;
  readonly changeCount: number;
  /** A SasDeviceType. NONE for a SATA device until its signature has come. */
  readonly deviceType: number;
  readonly initiatorProtocols: number;
  readonly targetProtocols: number;
  readonly attachedAddress: SasAddress;
  readonly attachedPhy: number;
}

/** What the expander knows besides, and a host has no need of. */
export interface PhyDescription extends PhyReport {
  readonly virtual: boolean;
  readonly maxRate: LinkRate;
  readonly hardwareMaxRate: LinkRate;
}

const VIRTUAL = 0x80;
const NO_SLOT = 0xff;

/** The response to DISCOVER. */
export function buildDiscover(changeCount: number, expander: SasAddress, phy: PhyDescription): Uint8Array {
  const frame = newSmpResponse(SmpFunction.DISCOVER, changeCount);
  frame[9] = phy.phy;
  frame.set([phy.deviceType << 4, phy.rateCode, phy.initiatorProtocols, phy.targetProtocols], 12);
  setSasAddress(frame, 16, expander);
  setSasAddress(frame, 24, phy.attachedAddress);
  frame[32] = phy.attachedPhy;
  const rates = [smpRateCode(1.5) * 0x11, (smpRateCode(phy.maxRate) << 4) | smpRateCode(phy.hardwareMaxRate)];
  frame.set([...rates, phy.changeCount, phy.virtual ? VIRTUAL : 0, ROUTINGS.indexOf(phy.routing)], 40);
  frame[94] = phy.rateCode;
  frame.set([NO_SLOT, NO_SLOT], 108);
  return frame;
}

/** Reads the response to DISCOVER. */
export function parseDiscover(frame: Uint8Array): PhyReport {
  return {
    phy: getByte(frame, 9),
    deviceType: (getByte(frame, 12) >> 4) & 0x07,
    rateCode: getByte(frame, 13) & 0x0f,
    initiatorProtocols: getByte(frame, 14) & 0x0f,
    targetProtocols: getByte(frame, 15) & 0x0f,
    attachedAddress: getSasAddress(frame, 24),
    attachedPhy: getByte(frame, 32),
    changeCount: getByte(frame, 42),
    routing: ROUTINGS[getByte(frame, 44) & 0x0f] ?? "direct",
  };
}

/** Whether a SasDeviceType is either kind of expander. */
export function isExpanderType(deviceType: number): boolean {
  return deviceType === SasDeviceType.EXPANDER || deviceType === SasDeviceType.FANOUT_EXPANDER;
}

const LIST_HEADER_BYTES = 48;
/** By the kind that a request names: a whole DISCOVER response, or the short form. */
const DESCRIPTOR_BYTES = [120, 24];
const FILTERS: readonly ((phy: PhyReport | undefined) => boolean)[] = [
  () => true,
  (phy) => phy !== undefined && isExpanderType(phy.deviceType),
  (phy) => phy !== undefined && phy.deviceType !== SasDeviceType.NONE,
  (phy) => phy?.deviceType === SasDeviceType.END_DEVICE,
];

/** Answers DISCOVER LIST, with a response or a result. A vacant phy is undefined. */
export function answerDiscoverList(
  request: Uint8Array,
  changeCount: number,
  expander: SasAddress,
  phys: readonly (PhyDescription | undefined)[],
): Uint8Array | number {
  const [first, most, filter, kind] = [
    getByte(request, 8),
    getByte(request, 9),
    getByte(request, 10) & 0x0f,
    getByte(request, 11) & 0x0f,
  ];
  const [keep, descriptorBytes] = [FILTERS[filter], DESCRIPTOR_BYTES[kind]];
  if (first >= phys.length) return SmpResult.NO_SUCH_PHY;
  if (!keep) return SmpResult.UNKNOWN_PHY_FILTER;
  if (!descriptorBytes) return SmpResult.UNKNOWN_DESCRIPTOR_TYPE;
  const room = Math.floor((SMP_MAX_FRAME_BYTES - LIST_HEADER_BYTES) / descriptorBytes);
  const chosen = [...phys.entries()]
    .filter(([index, phy]) => index >= first && keep(phy))
    .slice(0, Math.min(most, room));
  const frame = newSmpResponse(SmpFunction.DISCOVER_LIST, changeCount, chosen.length * descriptorBytes);
  frame.set([chosen[0]?.[0] ?? first, chosen.length, filter, kind, descriptorBytes / 4], 8);
  for (const [place, [index, phy]] of chosen.entries()) {
    const descriptor = kind === 0 ? longDescriptor(changeCount, expander, index, phy) : shortDescriptor(index, phy);
    frame.set(descriptor, LIST_HEADER_BYTES + place * descriptorBytes);
  }
  return frame;
}

function longDescriptor(
  changeCount: number,
  expander: SasAddress,
  index: number,
  phy: PhyDescription | undefined,
): Uint8Array {
  if (phy) return buildDiscover(changeCount, expander, phy);
  const frame = newSmpResponse(SmpFunction.DISCOVER, changeCount);
  frame[2] = SmpResult.PHY_VACANT;
  frame[9] = index;
  return frame;
}

function shortDescriptor(index: number, phy: PhyDescription | undefined): Uint8Array {
  if (!phy) return Uint8Array.of(index, SmpResult.PHY_VACANT);
  const bytes = new Uint8Array(24);
  const routing = (phy.virtual ? VIRTUAL : 0) | ROUTINGS.indexOf(phy.routing);
  bytes.set([
    index,
    SmpResult.ACCEPTED,
    phy.deviceType << 4,
    phy.rateCode,
    phy.initiatorProtocols,
    phy.targetProtocols,
    routing,
  ]);
  bytes.set([phy.attachedPhy, phy.changeCount], 10);
  setSasAddress(bytes, 12, phy.attachedAddress);
  return bytes;
}
