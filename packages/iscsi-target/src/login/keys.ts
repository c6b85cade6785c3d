// The operational keys (RFC 7143, 13): what this target offers, and how each result is reached.
import { Limit } from "../limits.js";
import { parseNumber } from "../pdu/text.js";
import { isSecurityKey } from "./authentication.js";

/** The results that shape a session's traffic. Each starts at the value that holds when its key is never sent. */
export class SessionParameters {
  /** The largest data segment that the initiator takes. */
  initiatorSegmentBytes: number = Limit.defaultSegmentBytes;
  /** The largest data segment that this target takes. */
  targetSegmentBytes: number = Limit.defaultSegmentBytes;
  maxBurstBytes = 262_144;
  firstBurstBytes = 65_536;
  initialR2t = true;
  immediateData = true;
  /** CRC32C, in both directions, from the first PDU after the last login response. */
  headerDigest = false;
  dataDigest = false;
}

/** Gives the answer to an offer, and records the result. A valid declaration needs no answer. */
type Rule = (offer: string, parameters: SessionParameters) => string | undefined;

export const REJECT = "Reject";
const NOT_UNDERSTOOD = "NotUnderstood";

const MIN_LENGTH = 512;
const MAX_LENGTH = 0xffffff;
const MAX_SECONDS = 3600;
const MAX_COUNT = 0xffff;

const RULES = new Map<string, Rule>([
  // Declarations, which take no answer. The login reads those that it needs.
  ["InitiatorName", () => undefined],
  ["InitiatorAlias", () => undefined],
  ["TargetName", () => undefined],
  ["SessionType", () => undefined],
  ["X#NodeArchitecture", () => undefined],
  // Not an initiator's to send in a login. A key of the standard may not be answered with NotUnderstood (6.2).
  ["TargetAlias", () => REJECT],
  ["TargetAddress", () => REJECT],
  ["TargetPortalGroupTag", () => REJECT],
  ["SendTargets", () => REJECT],
  ["HeaderDigest", digest("headerDigest")],
  ["DataDigest", digest("dataDigest")],
  ["TaskReporting", only("RFC3720")],
  ["MaxConnections", numeric(1, MAX_COUNT, () => 1)],
  ["MaxOutstandingR2T", numeric(1, MAX_COUNT, () => 1)],
  ["ErrorRecoveryLevel", numeric(0, 2, () => 0)],
  ["iSCSIProtocolLevel", numeric(0, 31, (offer) => Math.min(offer, 1))],
  ["DefaultTime2Wait", numeric(0, MAX_SECONDS, (offer) => offer)],
  ["DefaultTime2Retain", numeric(0, MAX_SECONDS, () => 0)],
  ["DataPDUInOrder", yesOrNo(() => true)],
  ["DataSequenceInOrder", yesOrNo(() => true)],
  ["RDMAExtensions", yesOrNo(() => false)],
  // Markers are obsolete, but older initiators understand No better than Reject (13.25).
  ["IFMarker", yesOrNo(() => false)],
  ["OFMarker", yesOrNo(() => false)],
  ["IFMarkInt", () => REJECT],
  ["OFMarkInt", () => REJECT],
  ["InitialR2T", yesOrNo(agreeInitialR2t)],
  ["ImmediateData", yesOrNo(agreeImmediateData)],
  ["MaxBurstLength", numeric(MIN_LENGTH, MAX_LENGTH, agreeMaxBurst)],
  ["FirstBurstLength", numeric(MIN_LENGTH, MAX_LENGTH, agreeFirstBurst)],
  ["MaxRecvDataSegmentLength", numeric(MIN_LENGTH, MAX_LENGTH, noteSegmentLength)],
]);

const CHANGEABLE_KEYS = new Set(["MaxRecvDataSegmentLength", "InitiatorAlias"]);

/** Answers a key during login. A security key comes here only when its stage is over. */
export function negotiate(key: string, offer: string, parameters: SessionParameters): string | undefined {
  if (isSecurityKey(key)) return REJECT;
  const rule = RULES.get(key);
  return rule ? rule(offer, parameters) : NOT_UNDERSTOOD;
}

/** Answers a key after login, when only the initiator's segment length and alias may still change. */
export function renegotiate(key: string, offer: string, parameters: SessionParameters): string | undefined {
  return RULES.has(key) && !CHANGEABLE_KEYS.has(key) ? REJECT : negotiate(key, offer, parameters);
}

function agreeInitialR2t(offer: boolean, parameters: SessionParameters): boolean {
  parameters.initialR2t = offer;
  return offer;
}

function agreeImmediateData(offer: boolean, parameters: SessionParameters): boolean {
  parameters.immediateData = offer;
  return offer;
}

function agreeMaxBurst(offer: number, parameters: SessionParameters): number {
  parameters.maxBurstBytes = Math.min(offer, Limit.burstBytes);
  return parameters.maxBurstBytes;
}

function agreeFirstBurst(offer: number, parameters: SessionParameters): number {
  parameters.firstBurstBytes = Math.min(offer, Limit.firstBurstBytes, parameters.maxBurstBytes);
  return parameters.firstBurstBytes;
}

function noteSegmentLength(declared: number, parameters: SessionParameters): undefined {
  parameters.initiatorSegmentBytes = declared;
}

/** The initiator lists its choices in order of preference, and gets the first that this target knows (6.2.1). */
function digest(result: "headerDigest" | "dataDigest"): Rule {
  return (offer, parameters) => {
    const choice = offer.split(",").find((name) => name === "CRC32C" || name === "None");
    parameters[result] = choice === "CRC32C";
    return choice ?? REJECT;
  };
}

function only(choice: string): Rule {
  return (offer) => (offer.split(",").includes(choice) ? choice : REJECT);
}

function yesOrNo(agree: (offer: boolean, parameters: SessionParameters) => boolean): Rule {
  return (offer, parameters) => {
    if (offer !== "Yes" && offer !== "No") return REJECT;
    return agree(offer === "Yes", parameters) ? "Yes" : "No";
  };
}

function numeric(
  min: number,
  max: number,
  agree: (offer: number, parameters: SessionParameters) => number | undefined,
): Rule {
  return (offer, parameters) => {
    const value = parseNumber(offer) ?? -1;
    return value >= min && value <= max ? agree(value, parameters)?.toString() : REJECT;
  };
}
