// Login requests and responses (RFC 7143, 11.12 and 11.13).
import { getBe16, setBe16 } from "@scil/sas-wire";
import { connectionId } from "./control.js";
import { beginHeader, CONTINUE, HEADER_BYTES, type Pdu, ResponseOpcode } from "./header.js";

export const Stage = { SECURITY: 0, OPERATIONAL: 1, FULL_FEATURE: 3 } as const;

/** The status class in the high byte, and its detail in the low. */
export const LoginStatus = {
  SUCCESS: 0x0000,
  INITIATOR_ERROR: 0x0200,
  AUTHENTICATION_FAILED: 0x0201,
  TARGET_NOT_FOUND: 0x0203,
  UNSUPPORTED_VERSION: 0x0205,
  TOO_MANY_CONNECTIONS: 0x0206,
  MISSING_PARAMETER: 0x0207,
  UNSUPPORTED_SESSION_TYPE: 0x0209,
  NO_SUCH_SESSION: 0x020a,
  INVALID_DURING_LOGIN: 0x020b,
} as const;

const TRANSIT = 0x80;
const STAGE_MASK = 0x03;

export interface LoginRequest {
  readonly taskTag: number;
  readonly stage: number;
  /** The stage that the initiator wants to move to, if it is done with this one. */
  readonly nextStage: number | undefined;
  readonly minVersion: number;
  readonly isid: Uint8Array;
  readonly tsih: number;
  readonly connectionId: number;
}

interface LoginResult {
  readonly status: number;
  readonly nextStage?: number | undefined;
  readonly isContinued?: boolean;
  readonly tsih?: number;
}

export function parseLoginRequest(pdu: Pdu): LoginRequest {
  const header = Uint8Array.from(pdu.header());
  return {
    taskTag: pdu.taskTag,
    stage: (pdu.flags >> 2) & STAGE_MASK,
    nextStage: pdu.flags & TRANSIT ? pdu.flags & STAGE_MASK : undefined,
    minVersion: pdu.byte(3),
    isid: header.subarray(8, 14),
    tsih: getBe16(header, 14),
    connectionId: connectionId(pdu),
  };
}

export function loginResponse(request: LoginRequest, result: LoginResult): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES);
  const transit = result.nextStage === undefined ? 0 : TRANSIT | result.nextStage;
  const flags = transit | (result.isContinued ? CONTINUE : 0) | (request.stage << 2);
  beginHeader(header, ResponseOpcode.LOGIN, result.status === LoginStatus.SUCCESS ? flags : 0, request.taskTag);
  header.set(request.isid, 8);
  setBe16(header, 14, result.tsih ?? request.tsih);
  setBe16(header, 36, result.status);
  return header;
}
