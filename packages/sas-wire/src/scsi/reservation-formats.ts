/** The CDBs and parameter data of RESERVE, RELEASE and PERSISTENT RESERVE IN and OUT (SPC). */
import { getBe32, getByte, setBe16, setBe32, toHex } from "../bytes.js";
import type { SasAddress } from "../cable/ports.js";
import { setSasAddress } from "../sas/address.js";
import { cdbOpcode, cdbServiceAction } from "./cdb.js";
import type { CommandFormat } from "./command-format.js";
import { commandFormat } from "./command-format.js";
import { Opcode } from "./opcodes.js";
import { invalidCdbField, invalidParameterField, Sense, type SenseData } from "./sense-conditions.js";

export const InAction = { READ_KEYS: 0, READ_RESERVATION: 1, REPORT_CAPABILITIES: 2, READ_FULL_STATUS: 3 } as const;
export const OutAction = {
  REGISTER: 0,
  RESERVE: 1,
  RELEASE: 2,
  CLEAR: 3,
  PREEMPT: 4,
  PREEMPT_AND_ABORT: 5,
  REGISTER_AND_IGNORE_EXISTING_KEY: 6,
} as const;

export interface ReservationType {
  readonly code: number;
  /** Whether it keeps out readers as well as writers. */
  readonly excludesReads: boolean;
  /** Who has access. With "all-registrants" each of them is a holder too. */
  readonly sharing: "none" | "registrants-only" | "all-registrants";
}

const TYPES: readonly ReservationType[] = [
  { code: 1, excludesReads: false, sharing: "none" },
  { code: 3, excludesReads: true, sharing: "none" },
  { code: 5, excludesReads: false, sharing: "registrants-only" },
  { code: 6, excludesReads: true, sharing: "registrants-only" },
  { code: 7, excludesReads: false, sharing: "all-registrants" },
  { code: 8, excludesReads: true, sharing: "all-registrants" },
];

const OUT_PARAMETER_BYTES = 24;
const KEY_BYTES = 8;
const HEADER_BYTES = 8;
const FLAGS_OFFSET = 20;
const Flag = { SPEC_I_PT: 0x08, ALL_TG_PT: 0x04, APTPL: 0x01 } as const;
const Capability = { CRH: 0x10, TMV: 0x80, READS_PASS_WRITE_EXCLUSIVE: 0x30 } as const;
const STATUS_DESCRIPTOR_BYTES = 24;
const R_HOLDER = 0x01;
const TransportIdFormat = { SAS: 0x06, ISCSI_PORT: 0x45 } as const;
const MIN_TRANSPORT_ID_BYTES = 24;

function outFormat(action: number): CommandFormat {
  const hasType = action !== OutAction.CLEAR && !isRegistering(action);
  const usage = `5f 0${action} ${hasType ? "ff" : "00"} 00 00 ff ff ff ff 00`;
  return commandFormat("out", usage, { hasServiceAction: true, ignored: { 2: 0xff } });
}

/** Every command that `Reservations` executes. Extents and third parties, which are obsolete, are refused. */
export const RESERVATION_FORMATS: readonly CommandFormat[] = [
  commandFormat("none", "16 00 00 00 00 00", { ignored: { 1: 0xe0, 2: 0xff, 3: 0xff, 4: 0xff } }),
  commandFormat("none", "17 00 00 00 00 00", { ignored: { 1: 0xe0, 2: 0xff } }),
  commandFormat("none", "56 00 00 00 00 00 00 00 00 00", { ignored: { 2: 0xff } }),
  commandFormat("none", "57 00 00 00 00 00 00 00 00 00", { ignored: { 2: 0xff } }),
  ...Object.values(InAction).map((action) =>
    commandFormat("in", `5e 0${action} 00 00 00 00 00 ff ff 00`, { hasServiceAction: true }),
  ),
  ...Object.values(OutAction).map(outFormat),
];

export function isRegistering(action: number): boolean {
  return action === OutAction.REGISTER || action === OutAction.REGISTER_AND_IGNORE_EXISTING_KEY;
}

/** How much data-out a reservation command takes: none if its CDB gives a length that will be refused. */
export function reservationListBytes(cdb: Uint8Array): number {
  const isRight = cdbOpcode(cdb) === Opcode.PERSISTENT_RESERVE_OUT && getBe32(cdb, 5) === OUT_PARAMETER_BYTES;
  return isRight ? OUT_PARAMETER_BYTES : 0;
}

export interface OutRequest {
  readonly action: number;
  /** Undefined if the scope is not the logical unit, or the type is none of the six. */
  readonly type: ReservationType | undefined;
  readonly reservationKey: bigint;
  readonly actionKey: bigint;
}

export const INVALID_SCOPE_OR_TYPE: SenseData = invalidCdbField(2, 7);
export const INVALID_ACTION_KEY: SenseData = invalidParameterField(KEY_BYTES);

export function parseOutRequest(cdb: Uint8Array, parameters: Uint8Array): OutRequest | SenseData {
  if (reservationListBytes(cdb) === 0 || parameters.length < OUT_PARAMETER_BYTES) {
    return Sense.PARAMETER_LIST_LENGTH_ERROR;
  }
  const action = cdbServiceAction(cdb);
  const unoffered = Flag.SPEC_I_PT | (isRegistering(action) ? Flag.ALL_TG_PT | Flag.APTPL : 0);
  const refused = getByte(parameters, FLAGS_OFFSET) & unoffered;
  if (refused) return invalidParameterField(FLAGS_OFFSET, 31 - Math.clz32(refused));
  const type = TYPES.find(({ code }) => code === getByte(cdb, 2));
  return { action, type, reservationKey: getKey(parameters, 0), actionKey: getKey(parameters, KEY_BYTES) };
}

/** One registration, as READ FULL STATUS tells it. */
interface RegistrationStatus {
  readonly key: bigint;
  readonly portNumber: number;
  readonly transportId: Uint8Array;
  /** Defined if it holds the reservation. */
  readonly held: ReservationType | undefined;
}

export function buildKeys(generation: number, keys: readonly bigint[]): Uint8Array {
  return withHeader(generation, keys.flatMap(keyBytes));
}

export function buildReservation(generation: number, key: bigint, type: ReservationType | undefined): Uint8Array {
  return withHeader(generation, type ? [...keyBytes(key), 0, 0, 0, 0, 0, type.code, 0, 0] : []);
}

export function buildCapabilities(): Uint8Array {
  const mask = TYPES.reduce((bits, { code }) => bits | (1 << code), 0);
  const validity = Capability.TMV | Capability.READS_PASS_WRITE_EXCLUSIVE;
  return Uint8Array.of(0, HEADER_BYTES, Capability.CRH, validity, mask, mask >> 8, 0, 0);
}

export function buildFullStatus(generation: number, registrations: readonly RegistrationStatus[]): Uint8Array {
  const descriptors = registrations.flatMap(({ key, portNumber, transportId, held }) => {
    const bytes = new Uint8Array(STATUS_DESCRIPTOR_BYTES);
    bytes.set(keyBytes(key));
    if (held) bytes.set([R_HOLDER, held.code], 12);
    setBe16(bytes, 18, portNumber);
    setBe32(bytes, 20, transportId.length);
    return [...bytes, ...transportId];
  });
  return withHeader(generation, descriptors);
}

/** The TransportID of a SAS initiator port. */
export function buildSasTransportId(address: SasAddress): Uint8Array {
  const bytes = new Uint8Array(MIN_TRANSPORT_ID_BYTES);
  bytes[0] = TransportIdFormat.SAS;
  setSasAddress(bytes, 4, address);
  return bytes;
}

/** The TransportID of an iSCSI initiator port, from its name in UTF-8 with ",i,0x" and the ISID. */
export function buildIscsiTransportId(portName: Uint8Array): Uint8Array {
  // The name ends in a NUL, and is padded to a multiple of four bytes.
  const bytes = new Uint8Array(Math.max(MIN_TRANSPORT_ID_BYTES, 4 + 4 * Math.ceil((portName.length + 1) / 4)));
  bytes[0] = TransportIdFormat.ISCSI_PORT;
  setBe16(bytes, 2, bytes.length - 4);
  bytes.set(portName, 4);
  return bytes;
}

function withHeader(generation: number, body: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + body.length);
  setBe32(bytes, 0, generation);
  setBe32(bytes, 4, body.length);
  bytes.set(body, HEADER_BYTES);
  return bytes;
}

// A key uses all of its 64 bits, which a number would round.
function getKey(bytes: Uint8Array, offset: number): bigint {
  return BigInt(`0x${toHex(bytes.subarray(offset, offset + KEY_BYTES), "")}`);
}

function keyBytes(key: bigint): number[] {
  return Array.from({ length: KEY_BYTES }, (_, index) => Number((key >> BigInt(56 - 8 * index)) & 0xffn));
}
