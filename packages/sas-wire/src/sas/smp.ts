/** SMP frames (SAS-2, 10.4.3), without their CRC. */
import { getAscii, getBe16, getByte, setAscii, setBe16, setBe32 } from "../bytes.js";
import type { LinkRate, SasAddress } from "../cable/ports.js";
import { LINK_RATES } from "../cable/ports.js";
import { getSasAddress, NO_SAS_ADDRESS, setSasAddress } from "./address.js";

const SMP_HEADER_BYTES = 4;
/** The longest request or response. */
export const SMP_MAX_FRAME_BYTES = 1024;

/** Function codes. */
export const SmpFunction = {
  REPORT_GENERAL: 0x00,
  REPORT_MANUFACTURER_INFORMATION: 0x01,
  DISCOVER: 0x10,
  REPORT_PHY_ERROR_LOG: 0x11,
  REPORT_PHY_SATA: 0x12,
  REPORT_ROUTE_INFORMATION: 0x13,
  DISCOVER_LIST: 0x20,
  CONFIGURE_ROUTE_INFORMATION: 0x90,
  PHY_CONTROL: 0x91,
} as const;

/** Function results. */
export const SmpResult = {
  ACCEPTED: 0x00,
  UNKNOWN_FUNCTION: 0x01,
  FAILED: 0x02,
  INVALID_REQUEST_LENGTH: 0x03,
  INVALID_CHANGE_COUNT: 0x04,
  BUSY: 0x05,
  NO_SUCH_PHY: 0x10,
  NO_SUCH_INDEX: 0x11,
  PHY_HAS_NO_SATA: 0x12,
  UNKNOWN_PHY_OPERATION: 0x13,
  PHY_VACANT: 0x16,
  UNKNOWN_DESCRIPTOR_TYPE: 0x18,
  UNKNOWN_PHY_FILTER: 0x19,
  AFFILIATION_VIOLATION: 0x1a,
} as const;

/** What PHY CONTROL can do. */
export const PhyOperation = {
  NOP: 0,
  LINK_RESET: 1,
  HARD_RESET: 2,
  DISABLE: 3,
  CLEAR_ERROR_LOG: 5,
  CLEAR_AFFILIATION: 6,
} as const;

const FrameType = { REQUEST: 0x40, RESPONSE: 0x41 } as const;

/** The bytes of each function's request, of its response in SAS-1.1, where no frame stated its length, and in SAS-2. */
const LENGTHS = new Map<number, readonly [request: number, oldResponse: number, response: number]>([
  [SmpFunction.REPORT_GENERAL, [4, 28, 72]],
  [SmpFunction.REPORT_MANUFACTURER_INFORMATION, [4, 60, 60]],
  [SmpFunction.DISCOVER, [12, 52, 120]],
  [SmpFunction.REPORT_PHY_ERROR_LOG, [12, 28, 28]],
  [SmpFunction.REPORT_PHY_SATA, [12, 56, 68]],
  [SmpFunction.REPORT_ROUTE_INFORMATION, [12, 40, 40]],
  [SmpFunction.DISCOVER_LIST, [28, 48, 48]],
  [SmpFunction.CONFIGURE_ROUTE_INFORMATION, [40, 4, 4]],
  [SmpFunction.PHY_CONTROL, [40, 4, 4]],
]);

const FIRST_RATE_CODE = 8;

/** The code that SAS gives a link rate. */
export function smpRateCode(rate: LinkRate): number {
  return FIRST_RATE_CODE + LINK_RATES.indexOf(rate);
}

/** The link rate of a code; undefined if it is not one. */
export function smpRateOf(code: number): LinkRate | undefined {
  return LINK_RATES[code - FIRST_RATE_CODE];
}

/** The fields of a request. Each function has only some, but all keep them in the same places. */
export interface SmpRequest {
  readonly smpFunction: number;
  readonly phy?: number;
  /** 0 for any. */
  readonly expectedChangeCount?: number;
  readonly routeIndex?: number;
  /** Undefined to disable the entry. */
  readonly routedAddress?: SasAddress | undefined;
  readonly operation?: number;
  /** 0 to leave a rate as it is. */
  readonly minRateCode?: number;
  readonly maxRateCode?: number;
}

/** A request as its target reads it, with every field present. */
export type ReceivedSmpRequest = Required<Omit<SmpRequest, "routedAddress">> & Pick<SmpRequest, "routedAddress">;

const ROUTE_DISABLED = 0x80;

/** A SAS-2 request frame, with room for the longest response. */
export function buildSmpRequest(request: SmpRequest): Uint8Array {
  const { smpFunction, phy = 0, routeIndex = 0, routedAddress, operation = 0, maxRateCode = 0 } = request;
  const frame = new Uint8Array(LENGTHS.get(smpFunction)?.[0] ?? SMP_HEADER_BYTES);
  frame.set([FrameType.REQUEST, smpFunction, 0xff, frame.length / 4 - 1]);
  frame[9] = phy;
  setBe16(frame, 6, routeIndex);
  if (smpFunction === SmpFunction.CONFIGURE_ROUTE_INFORMATION) setRoute(frame, routedAddress);
  frame[10] = operation;
  frame[33] = maxRateCode << 4;
  return frame;
}

/** Gives the request, a result for one that is too short or unknown, or undefined for a frame that is no request. */
export function parseSmpRequest(frame: Uint8Array): ReceivedSmpRequest | number | undefined {
  if (frame.length < SMP_HEADER_BYTES || frame[0] !== FrameType.REQUEST) return undefined;
  const lengthBytes = LENGTHS.get(getByte(frame, 1))?.[0];
  if (lengthBytes === undefined) return SmpResult.UNKNOWN_FUNCTION;
  if (frame.length < lengthBytes) return SmpResult.INVALID_REQUEST_LENGTH;
  return {
    smpFunction: getByte(frame, 1),
    phy: getByte(frame, 9),
    expectedChangeCount: getBe16(frame, 4),
    routeIndex: getBe16(frame, 6),
    routedAddress: getByte(frame, 12) & ROUTE_DISABLED ? undefined : getSasAddress(frame, 16),
    operation: getByte(frame, 10),
    minRateCode: getByte(frame, 32) >> 4,
    maxRateCode: getByte(frame, 33) >> 4,
  };
}

function setRoute(frame: Uint8Array, address: SasAddress | undefined): void {
  frame[12] = address ? 0 : ROUTE_DISABLED;
  setSasAddress(frame, 16, address ?? NO_SAS_ADDRESS);
}

/** A whole, accepted response, for its function's builder to fill in. */
export function newSmpResponse(smpFunction: number, changeCount: number, extraBytes = 0): Uint8Array {
  const frame = new Uint8Array((LENGTHS.get(smpFunction)?.[2] ?? SMP_HEADER_BYTES) + extraBytes);
  frame.set([FrameType.RESPONSE, smpFunction, SmpResult.ACCEPTED, frame.length / 4 - 1]);
  setBe16(frame, 4, changeCount);
  return frame;
}

/** Fits a response, or a bare result, to what its request has room for. A request that names no room is from SAS-1.1. */
export function answerSmp(request: Uint8Array, answer: Uint8Array | number): Uint8Array {
  const [smpFunction, roomDwords] = [getByte(request, 1), getByte(request, 2)];
  if (typeof answer === "number") return Uint8Array.of(FrameType.RESPONSE, smpFunction, answer, 0);
  if (roomDwords > 0) return answer.subarray(0, SMP_HEADER_BYTES + roomDwords * 4);
  answer[3] = 0;
  return answer.subarray(0, LENGTHS.get(smpFunction)?.[1]);
}

/** A response that is cut short of its result has failed. */
export function smpResult(response: Uint8Array): number {
  return response[2] ?? SmpResult.FAILED;
}

/** Cuts a frame buffer to the response in it. Gives undefined if that is not an answer to the request. */
export function trimSmpResponse(request: Uint8Array, frame: Uint8Array): Uint8Array | undefined {
  if (frame[0] !== FrameType.RESPONSE || frame[1] !== request[1]) return undefined;
  const old = smpResult(frame) === SmpResult.ACCEPTED ? LENGTHS.get(getByte(frame, 1))?.[1] : undefined;
  const dwords = Math.min(getByte(frame, 3), getByte(request, 2) || 0xff);
  return frame.subarray(0, dwords > 0 ? SMP_HEADER_BYTES + dwords * 4 : (old ?? SMP_HEADER_BYTES));
}

/** What REPORT GENERAL says. */
export interface ExpanderGeneral {
  readonly changeCount: number;
  readonly phyCount: number;
  /** For each table-routed phy, if the tables are the host's to fill; 0 if the expander fills them. */
  readonly routeIndexes: number;
  readonly configuring: boolean;
  readonly configuresOthers: boolean;
  readonly tableToTable: boolean;
}

const General = {
  EXTERNALLY_CONFIGURABLE: 0x01,
  CONFIGURING: 0x02,
  CONFIGURES_OTHERS: 0x04,
  SELF_CONFIGURING: 0x20,
  TABLE_TO_TABLE: 0x80,
} as const;
const LONG_RESPONSE = 0x80;

/** The response to REPORT GENERAL. */
export function buildReportGeneral(general: ExpanderGeneral, enclosure: SasAddress): Uint8Array {
  const frame = newSmpResponse(SmpFunction.REPORT_GENERAL, general.changeCount);
  setBe16(frame, 6, general.routeIndexes);
  const flags =
    (general.routeIndexes > 0 ? General.EXTERNALLY_CONFIGURABLE : General.SELF_CONFIGURING) |
    (general.configuring ? General.CONFIGURING : 0) |
    (general.configuresOthers ? General.CONFIGURES_OTHERS : 0) |
    (general.tableToTable ? General.TABLE_TO_TABLE : 0);
  frame.set([LONG_RESPONSE, general.phyCount, flags], 8);
  setSasAddress(frame, 12, enclosure);
  return frame;
}

/** Reads the response to REPORT GENERAL. */
export function parseReportGeneral(frame: Uint8Array): ExpanderGeneral {
  const has = (bit: number): boolean => (getByte(frame, 10) & bit) !== 0;
  return {
    changeCount: getBe16(frame, 4),
    phyCount: getByte(frame, 9),
    routeIndexes: has(General.EXTERNALLY_CONFIGURABLE) ? getBe16(frame, 6) : 0,
    configuring: has(General.CONFIGURING),
    configuresOthers: has(General.CONFIGURES_OTHERS),
    tableToTable: has(General.TABLE_TO_TABLE),
  };
}

/** What REPORT MANUFACTURER INFORMATION says. */
export interface Manufacturer {
  readonly vendor: string;
  readonly product: string;
  readonly revision: string;
}

/** The response to REPORT MANUFACTURER INFORMATION. */
export function buildManufacturerReport(changeCount: number, { vendor, product, revision }: Manufacturer): Uint8Array {
  const frame = newSmpResponse(SmpFunction.REPORT_MANUFACTURER_INFORMATION, changeCount);
  setAscii(frame, 12, 8, vendor);
  setAscii(frame, 20, 16, product);
  setAscii(frame, 36, 4, revision);
  return frame;
}

/** Reads the response to REPORT MANUFACTURER INFORMATION. */
export function parseManufacturerReport(frame: Uint8Array): Manufacturer {
  return { vendor: getAscii(frame, 12, 8), product: getAscii(frame, 20, 16), revision: getAscii(frame, 36, 4) };
}

/** The counters of REPORT PHY ERROR LOG, in its order. */
export const PHY_ERROR_COUNTERS = ["invalidDwords", "disparityErrors", "syncLosses", "resetProblems"] as const;
/** A phy's error counts. */
export type PhyErrors = Record<(typeof PHY_ERROR_COUNTERS)[number], number>;

/** The response to REPORT PHY ERROR LOG. */
export function buildPhyErrorLog(changeCount: number, phy: number, errors: PhyErrors): Uint8Array {
  const frame = newSmpResponse(SmpFunction.REPORT_PHY_ERROR_LOG, changeCount);
  frame[9] = phy;
  // The counters stop at their highest value.
  for (const [index, name] of PHY_ERROR_COUNTERS.entries())
    setBe32(frame, 12 + index * 4, Math.min(errors[name], 0xffffffff));
  return frame;
}

/** The response to REPORT PHY SATA. */
export function buildPhySataReport(
  changeCount: number,
  phy: number,
  bridge: { address: SasAddress; signature: Uint8Array | undefined; affiliation: SasAddress | undefined },
): Uint8Array {
  const frame = newSmpResponse(SmpFunction.REPORT_PHY_SATA, changeCount);
  const affiliationsSupported = 0x02;
  frame[9] = phy;
  frame[11] = affiliationsSupported | Number(bridge.affiliation !== undefined);
  setSasAddress(frame, 16, bridge.address);
  frame.set(bridge.signature ?? [], 24);
  setSasAddress(frame, 48, bridge.affiliation ?? NO_SAS_ADDRESS);
  // The current and the greatest number of affiliations.
  frame.set([Number(bridge.affiliation !== undefined), 1], 66);
  return frame;
}

/** The response to REPORT ROUTE INFORMATION. An entry without an address is disabled. */
export function buildRouteReport(
  changeCount: number,
  phy: number,
  index: number,
  address: SasAddress | undefined,
): Uint8Array {
  const frame = newSmpResponse(SmpFunction.REPORT_ROUTE_INFORMATION, changeCount);
  setBe16(frame, 6, index);
  frame[9] = phy;
  setRoute(frame, address);
  return frame;
}
