// Task management, text, logout, Reject and NOP PDUs (RFC 7143, 11.5, 11.6, 11.10, 11.11 and 11.14 to 11.19).
import {
  beginHeader,
  CONTINUE,
  FINAL,
  HEADER_BYTES,
  NO_TAG,
  type Pdu,
  ResponseOpcode,
  setTransferTag,
} from "./header.js";

export const ManagementFunction = {
  ABORT_TASK: 1,
  ABORT_TASK_SET: 2,
  CLEAR_TASK_SET: 4,
  LOGICAL_UNIT_RESET: 5,
  TARGET_WARM_RESET: 6,
  TARGET_COLD_RESET: 7,
  TASK_REASSIGN: 8,
} as const;

export const ManagementResponse = {
  COMPLETE: 0,
  NO_SUCH_TASK: 1,
  NO_SUCH_LUN: 2,
  REASSIGNMENT_NOT_SUPPORTED: 4,
  NOT_SUPPORTED: 5,
  REJECTED: 255,
} as const;

export const LogoutReason = { CLOSE_SESSION: 0, CLOSE_CONNECTION: 1, RECOVER_CONNECTION: 2 } as const;
export const LogoutResponse = { CLOSED: 0, NO_SUCH_CONNECTION: 1, RECOVERY_NOT_SUPPORTED: 2 } as const;

export const RejectReason = {
  DATA_DIGEST_ERROR: 0x02,
  PROTOCOL_ERROR: 0x04,
  COMMAND_NOT_SUPPORTED: 0x05,
  TOO_MANY_IMMEDIATE_COMMANDS: 0x06,
  INVALID_PDU_FIELD: 0x09,
} as const;

/** The function of a task management request, or the reason of a logout request. */
export function requestCode(request: Pdu): number {
  return request.flags & ~FINAL;
}

export function referencedTaskTag(request: Pdu): number {
  return request.word(20);
}

export function referencedCmdSn(request: Pdu): number {
  return request.word(32);
}

/** The CID of a login or logout request. */
export function connectionId(request: Pdu): number {
  return request.word(20) >>> 16;
}

export function managementResponse(tag: number, response: number): Uint8Array {
  return codedHeader(ResponseOpcode.TASK_MANAGEMENT, tag, response);
}

export function logoutResponse(tag: number, response: number): Uint8Array {
  return codedHeader(ResponseOpcode.LOGOUT, tag, response);
}

/** Its data segment is the header of the rejected PDU. */
export function reject(reason: number): Uint8Array {
  return codedHeader(ResponseOpcode.REJECT, NO_TAG, reason);
}

/** A reply has the task tag of its NOP-Out; a ping has a transfer tag for the initiator to echo. Never both. */
export function nopIn(taskTag: number, transferTag: number): Uint8Array {
  const header = codedHeader(ResponseOpcode.NOP_IN, taskTag, 0);
  setTransferTag(header, transferTag);
  return header;
}

/** A transfer tag invites another request; NO_TAG ends the exchange. */
export function textResponse(tag: number, transferTag: number, isContinued: boolean): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES);
  beginHeader(header, ResponseOpcode.TEXT, (transferTag === NO_TAG ? FINAL : 0) | (isContinued ? CONTINUE : 0), tag);
  setTransferTag(header, transferTag);
  return header;
}

function codedHeader(opcode: number, tag: number, code: number): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES);
  beginHeader(header, opcode, FINAL, tag);
  header[2] = code;
  return header;
}
