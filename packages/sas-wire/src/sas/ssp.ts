/** The information units of SSP's COMMAND, TASK and RESPONSE frames. */
import { getBe16, getBe32, getByte, setBe16, setBe32 } from "../bytes.js";

/** A COMMAND unit holds a CDB of 16 bytes, and a longer one in whole dwords after that. */
export const SSP_COMMAND_BYTES = 28;
/** Where the CDB starts in a COMMAND unit. */
export const SSP_CDB_OFFSET = 12;
/** The longest CDB that is carried. */
export const SSP_MAX_CDB_BYTES = 32;
/** The length of a TASK unit. */
export const SSP_TASK_BYTES = 28;
/** A RESPONSE unit has this much before its sense or response data. */
export const SSP_RESPONSE_HEADER_BYTES = 24;

/** Task management functions, by their codes in a TASK unit. */
export const TaskFunction = {
  ABORT_TASK: 0x01,
  ABORT_TASK_SET: 0x02,
  CLEAR_TASK_SET: 0x04,
  LOGICAL_UNIT_RESET: 0x08,
  I_T_NEXUS_RESET: 0x10,
  QUERY_TASK: 0x80,
} as const;

/** Response codes. */
export const TaskResponse = {
  COMPLETE: 0x00,
  INVALID_FRAME: 0x02,
  NOT_SUPPORTED: 0x04,
  FAILED: 0x05,
  SUCCEEDED: 0x08,
  INCORRECT_LUN: 0x09,
  OVERLAPPED_TAG: 0x0a,
} as const;

const DataPresent = { NONE: 0, RESPONSE: 1, SENSE: 2 } as const;
const RESPONSE_DATA_BYTES = 4;

/** Writes a simple-tagged command for LUN 0 into a unit whose first eleven bytes are zero. Returns its length. */
export function writeSspCommand(unit: Uint8Array, cdb: Uint8Array): number {
  const extraDwords = cdb.length > 16 ? (cdb.length - 13) >> 2 : 0;
  const lengthBytes = SSP_COMMAND_BYTES + extraDwords * 4;
  unit[11] = extraDwords << 2;
  let at = SSP_CDB_OFFSET;
  for (let index = 0; index < cdb.length; index++) unit[at++] = cdb[index] ?? 0;
  while (at < lengthBytes) unit[at++] = 0;
  return lengthBytes;
}

/** The room that a COMMAND unit gives its CDB, which starts at SSP_CDB_OFFSET. */
export function sspCdbBytes(unit: Uint8Array): number {
  return 16 + (getByte(unit, 11) & 0xfc);
}

/** Whether a COMMAND or TASK unit addresses LUN 0. */
export function sspIsLunZero(unit: Uint8Array): boolean {
  return getBe32(unit, 0) === 0 && getBe32(unit, 4) === 0;
}

/** A TASK unit for LUN 0. */
export function buildSspTask(taskFunction: number, managedTag: number): Uint8Array {
  const unit = new Uint8Array(SSP_TASK_BYTES);
  unit[10] = taskFunction;
  setBe16(unit, 12, managedTag);
  return unit;
}

/** Reads a TASK unit. */
export function parseSspTask(unit: Uint8Array): { taskFunction: number; managedTag: number } {
  return { taskFunction: getByte(unit, 10), managedTag: getBe16(unit, 12) };
}

/** The answer to a command. */
export function buildSspResponse(status: number, sense: Uint8Array = new Uint8Array(0)): Uint8Array {
  const unit = new Uint8Array(SSP_RESPONSE_HEADER_BYTES + sense.length);
  unit[10] = sense.length > 0 ? DataPresent.SENSE : DataPresent.NONE;
  unit[11] = status;
  setBe32(unit, 16, sense.length);
  unit.set(sense, SSP_RESPONSE_HEADER_BYTES);
  return unit;
}

/** The answer to a task management function, or to a frame that the target cannot accept. */
export function buildSspTaskResponse(responseCode: number): Uint8Array {
  const unit = new Uint8Array(SSP_RESPONSE_HEADER_BYTES + RESPONSE_DATA_BYTES);
  unit[10] = DataPresent.RESPONSE;
  setBe32(unit, 20, RESPONSE_DATA_BYTES);
  unit[SSP_RESPONSE_HEADER_BYTES + 3] = responseCode;
  return unit;
}

/** Whether a RESPONSE unit says GOOD and nothing more. */
export function sspResponseIsGood(unit: Uint8Array): boolean {
  return unit.length >= SSP_RESPONSE_HEADER_BYTES && (getByte(unit, 10) & 0x03) === DataPresent.NONE && unit[11] === 0;
}

/** What a RESPONSE unit says. */
export interface SspResponse {
  readonly status: number;
  /** A copy; empty when there is none. */
  readonly sense: Uint8Array;
  /** One of TaskResponse, when the unit carries response data. */
  readonly responseCode: number | undefined;
}

/** Reads a RESPONSE unit. */
export function parseSspResponse(unit: Uint8Array): SspResponse {
  const present = getByte(unit, 10) & 0x03;
  const senseBytes = present === DataPresent.SENSE ? getBe32(unit, 16) : 0;
  return {
    status: getByte(unit, 11),
    sense: unit.slice(SSP_RESPONSE_HEADER_BYTES, SSP_RESPONSE_HEADER_BYTES + senseBytes),
    responseCode: present === DataPresent.RESPONSE ? getByte(unit, SSP_RESPONSE_HEADER_BYTES + 3) : undefined,
  };
}
