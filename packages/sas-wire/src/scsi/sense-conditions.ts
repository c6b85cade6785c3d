import type { AtaReturn } from "./ata-pass-through.js";

/** Sense keys (SPC). */
export const SenseKey = {
  NO_SENSE: 0x0,
  RECOVERED_ERROR: 0x1,
  NOT_READY: 0x2,
  MEDIUM_ERROR: 0x3,
  HARDWARE_ERROR: 0x4,
  ILLEGAL_REQUEST: 0x5,
  UNIT_ATTENTION: 0x6,
  DATA_PROTECT: 0x7,
  BLANK_CHECK: 0x8,
  VENDOR_SPECIFIC: 0x9,
  COPY_ABORTED: 0xa,
  ABORTED_COMMAND: 0xb,
  VOLUME_OVERFLOW: 0xd,
  MISCOMPARE: 0xe,
  COMPLETED: 0xf,
} as const;

/** What sense data says, whatever its format. */
export interface SenseData {
  readonly key: number;
  readonly asc: number;
  readonly ascq: number;
  /** Usually the block address of the error. */
  readonly information?: number;
  /** With NO SENSE or NOT READY: how far a long operation has come, from 0 to 1. */
  readonly progress?: number;
  /** After ATA PASS-THROUGH. In the fixed format it takes the place of `information`. */
  readonly ata?: AtaReturn;
  /** With ILLEGAL REQUEST: the first byte of the field at fault, and its highest bit. */
  readonly field?: { readonly inCdb: boolean; readonly byte: number; readonly bit?: number | undefined };
}

function condition(key: number, asc: number, ascq: number): SenseData {
  return { key, asc, ascq };
}

/** Named conditions. Add detail by spreading one: `{ ...Sense.UNRECOVERED_READ_ERROR, information: lba }`. */
export const Sense = {
  NO_SENSE: condition(SenseKey.NO_SENSE, 0x00, 0x00),
  HARDWARE_IMPENDING_FAILURE: condition(SenseKey.NO_SENSE, 0x5d, 0x10),
  LOW_POWER_CONDITION_ON: condition(SenseKey.NO_SENSE, 0x5e, 0x00),
  IDLE_CONDITION_ACTIVATED_BY_TIMER: condition(SenseKey.NO_SENSE, 0x5e, 0x01),
  STANDBY_CONDITION_ACTIVATED_BY_TIMER: condition(SenseKey.NO_SENSE, 0x5e, 0x02),
  IDLE_CONDITION_ACTIVATED_BY_COMMAND: condition(SenseKey.NO_SENSE, 0x5e, 0x03),
  STANDBY_CONDITION_ACTIVATED_BY_COMMAND: condition(SenseKey.NO_SENSE, 0x5e, 0x04),
  ATA_PASS_THROUGH_INFORMATION_AVAILABLE: condition(SenseKey.RECOVERED_ERROR, 0x00, 0x1d),
  NOT_READY_CAUSE_NOT_REPORTABLE: condition(SenseKey.NOT_READY, 0x04, 0x00),
  BECOMING_READY: condition(SenseKey.NOT_READY, 0x04, 0x01),
  INITIALIZING_COMMAND_REQUIRED: condition(SenseKey.NOT_READY, 0x04, 0x02),
  FORMAT_IN_PROGRESS: condition(SenseKey.NOT_READY, 0x04, 0x04),
  SELF_TEST_IN_PROGRESS: condition(SenseKey.NOT_READY, 0x04, 0x09),
  NOTIFY_ENABLE_SPINUP_REQUIRED: condition(SenseKey.NOT_READY, 0x04, 0x11),
  SANITIZE_IN_PROGRESS: condition(SenseKey.NOT_READY, 0x04, 0x1b),
  DOES_NOT_RESPOND_TO_SELECTION: condition(SenseKey.NOT_READY, 0x05, 0x00),
  MEDIUM_NOT_PRESENT: condition(SenseKey.NOT_READY, 0x3a, 0x00),
  WRITE_ERROR: condition(SenseKey.MEDIUM_ERROR, 0x0c, 0x00),
  UNRECOVERED_READ_ERROR: condition(SenseKey.MEDIUM_ERROR, 0x11, 0x00),
  AUTO_REALLOCATE_FAILED: condition(SenseKey.MEDIUM_ERROR, 0x11, 0x04),
  ADDRESS_MARK_NOT_FOUND_FOR_DATA_FIELD: condition(SenseKey.MEDIUM_ERROR, 0x13, 0x00),
  FORMAT_COMMAND_FAILED: condition(SenseKey.MEDIUM_ERROR, 0x31, 0x01),
  SANITIZE_COMMAND_FAILED: condition(SenseKey.MEDIUM_ERROR, 0x31, 0x03),
  LOGICAL_UNIT_FAILED_SELF_TEST: condition(SenseKey.HARDWARE_ERROR, 0x3e, 0x03),
  INTERNAL_TARGET_FAILURE: condition(SenseKey.HARDWARE_ERROR, 0x44, 0x00),
  INVALID_FIELD_IN_COMMAND_INFORMATION_UNIT: condition(SenseKey.ILLEGAL_REQUEST, 0x0e, 0x03),
  PARAMETER_LIST_LENGTH_ERROR: condition(SenseKey.ILLEGAL_REQUEST, 0x1a, 0x00),
  INVALID_COMMAND_OPERATION_CODE: condition(SenseKey.ILLEGAL_REQUEST, 0x20, 0x00),
  LBA_OUT_OF_RANGE: condition(SenseKey.ILLEGAL_REQUEST, 0x21, 0x00),
  UNALIGNED_WRITE_COMMAND: condition(SenseKey.ILLEGAL_REQUEST, 0x21, 0x04),
  WRITE_BOUNDARY_VIOLATION: condition(SenseKey.ILLEGAL_REQUEST, 0x21, 0x05),
  ATTEMPT_TO_READ_INVALID_DATA: condition(SenseKey.ILLEGAL_REQUEST, 0x21, 0x06),
  READ_BOUNDARY_VIOLATION: condition(SenseKey.ILLEGAL_REQUEST, 0x21, 0x07),
  INVALID_FIELD_IN_CDB: condition(SenseKey.ILLEGAL_REQUEST, 0x24, 0x00),
  LOGICAL_UNIT_NOT_SUPPORTED: condition(SenseKey.ILLEGAL_REQUEST, 0x25, 0x00),
  INVALID_FIELD_IN_PARAMETER_LIST: condition(SenseKey.ILLEGAL_REQUEST, 0x26, 0x00),
  COMMAND_SEQUENCE_ERROR: condition(SenseKey.ILLEGAL_REQUEST, 0x2c, 0x00),
  MEDIUM_REMOVAL_PREVENTED: condition(SenseKey.ILLEGAL_REQUEST, 0x53, 0x02),
  SECURITY_CONFLICT_IN_TRANSLATED_DEVICE: condition(SenseKey.ILLEGAL_REQUEST, 0x74, 0x79),
  MEDIUM_MAY_HAVE_CHANGED: condition(SenseKey.UNIT_ATTENTION, 0x28, 0x00),
  POWER_ON_OR_RESET: condition(SenseKey.UNIT_ATTENTION, 0x29, 0x00),
  POWER_ON_OCCURRED: condition(SenseKey.UNIT_ATTENTION, 0x29, 0x01),
  BUS_RESET_OCCURRED: condition(SenseKey.UNIT_ATTENTION, 0x29, 0x02),
  BUS_DEVICE_RESET_FUNCTION_OCCURRED: condition(SenseKey.UNIT_ATTENTION, 0x29, 0x03),
  I_T_NEXUS_LOSS_OCCURRED: condition(SenseKey.UNIT_ATTENTION, 0x29, 0x07),
  MODE_PARAMETERS_CHANGED: condition(SenseKey.UNIT_ATTENTION, 0x2a, 0x01),
  LOG_PARAMETERS_CHANGED: condition(SenseKey.UNIT_ATTENTION, 0x2a, 0x02),
  RESERVATIONS_PREEMPTED: condition(SenseKey.UNIT_ATTENTION, 0x2a, 0x03),
  RESERVATIONS_RELEASED: condition(SenseKey.UNIT_ATTENTION, 0x2a, 0x04),
  REGISTRATIONS_PREEMPTED: condition(SenseKey.UNIT_ATTENTION, 0x2a, 0x05),
  COMMANDS_CLEARED: condition(SenseKey.UNIT_ATTENTION, 0x2f, 0x00),
  MICROCODE_HAS_BEEN_CHANGED: condition(SenseKey.UNIT_ATTENTION, 0x3f, 0x01),
  OPERATOR_MEDIUM_REMOVAL_REQUEST: condition(SenseKey.UNIT_ATTENTION, 0x5a, 0x01),
  WRITE_PROTECTED: condition(SenseKey.DATA_PROTECT, 0x27, 0x00),
  SPACE_ALLOCATION_FAILED: condition(SenseKey.DATA_PROTECT, 0x27, 0x07),
  ZONE_IS_READ_ONLY: condition(SenseKey.DATA_PROTECT, 0x27, 0x08),
  ZONE_IS_OFFLINE: condition(SenseKey.DATA_PROTECT, 0x2c, 0x0e),
  INSUFFICIENT_ZONE_RESOURCES: condition(SenseKey.DATA_PROTECT, 0x55, 0x0e),
  ABORTED_COMMAND: condition(SenseKey.ABORTED_COMMAND, 0x00, 0x00),
  LOGICAL_UNIT_COMMUNICATION_FAILURE: condition(SenseKey.ABORTED_COMMAND, 0x08, 0x00),
  LOGICAL_UNIT_COMMUNICATION_TIMEOUT: condition(SenseKey.ABORTED_COMMAND, 0x08, 0x01),
  INFORMATION_UNIT_CRC_ERROR: condition(SenseKey.ABORTED_COMMAND, 0x47, 0x03),
  DATA_PHASE_ERROR: condition(SenseKey.ABORTED_COMMAND, 0x4b, 0x00),
  OVERLAPPED_COMMANDS_ATTEMPTED: condition(SenseKey.ABORTED_COMMAND, 0x4e, 0x00),
  ATA_DEVICE_FEATURE_NOT_ENABLED: condition(SenseKey.ABORTED_COMMAND, 0x67, 0x0b),
  MISCOMPARE_DURING_VERIFY: condition(SenseKey.MISCOMPARE, 0x1d, 0x00),
} as const;

/** INVALID FIELD IN CDB, pointing at the field. */
export function invalidCdbField(byte: number, bit?: number): SenseData {
  return { ...Sense.INVALID_FIELD_IN_CDB, field: { inCdb: true, byte, bit } };
}

/** INVALID FIELD IN PARAMETER LIST, pointing at the field. */
export function invalidParameterField(byte: number, bit?: number): SenseData {
  return { ...Sense.INVALID_FIELD_IN_PARAMETER_LIST, field: { inCdb: false, byte, bit } };
}

/** The answer to a command that returns parameter data: the data, not yet cut to the allocation length, or a refusal. */
export type ScsiReply = Uint8Array | SenseData;
