import { commandFormat } from "./command-format.js";

const LBA_32 = "ff ff ff ff";
const LBA_64 = `${LBA_32} ${LBA_32}`;
const RANGE_10 = `${LBA_32} 00 ff ff 00`;
const RANGE_12 = `${LBA_32} ff ff ff ff 00 00`;
const RANGE_16 = `${LBA_64} ff ff ff ff 00 00`;
// The group number is a hint.
const GROUP_10 = { ignored: { 6: 0x3f } };
const GROUP_12 = { ignored: { 10: 0x3f } };
const GROUP_16 = { ignored: { 14: 0x3f } };
// So is FUA_NV.
const WRITE_HINTS_16 = { ignored: { 1: 0x02, 14: 0x3f } };
const ACTION = { hasServiceAction: true };
// Hints that a device may ignore: RARC and FUA_NV in byte 1, and the group number.
const HINTS_10 = { ignored: { 1: 0x06, 6: 0x3f } };
const HINTS_12 = { ignored: { 1: 0x06, 10: 0x3f } };
const HINTS_16 = { ignored: { 1: 0x06, 14: 0x3f } };
// SCSI-2 put the LUN in byte 1, and some initiators still do.
const OLD_LUN = { ignored: { 1: 0xe0 } };

/** The formats of the commands of SPC, SBC, SAT and ZBC, for a `CommandTable`. Reservations have `RESERVATION_FORMATS`. */
export const Command = {
  TEST_UNIT_READY: commandFormat("none", "00 00 00 00 00 00", OLD_LUN),
  REQUEST_SENSE: commandFormat("in", "03 01 00 00 ff 00", OLD_LUN),
  INQUIRY: commandFormat("in", "12 01 ff ff ff 00", OLD_LUN),
  REPORT_LUNS: commandFormat("in", "a0 00 ff 00 00 00 ff ff ff ff 00 00"),
  MODE_SENSE_6: commandFormat("in", "1a 08 ff ff ff 00", OLD_LUN),
  MODE_SENSE_10: commandFormat("in", "5a 18 ff ff 00 00 00 ff ff 00", OLD_LUN),
  READ_CAPACITY_10: commandFormat("in", "25 00 00 00 00 00 00 00 00 00", { ignored: { 1: 0xe0, 8: 0x01 } }),
  READ_CAPACITY_16: commandFormat("in", "9e 10 00 00 00 00 00 00 00 00 ff ff ff ff 00 00", {
    hasServiceAction: true,
    ignored: { 14: 0x01 },
  }),
  READ_6: commandFormat("in", "08 1f ff ff ff 00", OLD_LUN),
  READ_10: commandFormat("in", "28 18 ff ff ff ff 00 ff ff 00", HINTS_10),
  READ_12: commandFormat("in", "a8 18 ff ff ff ff ff ff ff ff 00 00", HINTS_12),
  READ_16: commandFormat("in", "88 18 ff ff ff ff ff ff ff ff ff ff ff ff 00 00", HINTS_16),
  WRITE_6: commandFormat("out", "0a 1f ff ff ff 00", OLD_LUN),
  WRITE_10: commandFormat("out", "2a 18 ff ff ff ff 00 ff ff 00", HINTS_10),
  WRITE_12: commandFormat("out", "aa 18 ff ff ff ff ff ff ff ff 00 00", HINTS_12),
  WRITE_16: commandFormat("out", "8a 18 ff ff ff ff ff ff ff ff ff ff ff ff 00 00", HINTS_16),
  // Here the ignored bits of byte 1 are SYNC_NV and IMMED: status always follows the flush.
  SYNCHRONIZE_CACHE_10: commandFormat("none", "35 00 ff ff ff ff 00 ff ff 00", HINTS_10),
  SYNCHRONIZE_CACHE_16: commandFormat("none", "91 00 ff ff ff ff ff ff ff ff ff ff ff ff 00 00", HINTS_16),
  // The CDB itself says which way the data goes. The ignored bits are the obsolete MULTIPLE_COUNT and OFF_LINE.
  ATA_PASS_THROUGH_12: commandFormat("none", "a1 1e 3f ff ff ff ff ff ff ff 00 00", { ignored: { 1: 0xe1, 2: 0xc0 } }),
  ATA_PASS_THROUGH_16: commandFormat("none", `85 1f 3f ${"ff ".repeat(12)}00`, { ignored: { 1: 0xe0, 2: 0xc0 } }),
  ATA_PASS_THROUGH_32: commandFormat(
    "none",
    `7f 00 00 00 00 00 00 18 1f f0 1f 3f 00 00 ${"ff ".repeat(12)}00 00 00 00 00 00`,
    {
      hasServiceAction: true,
      ignored: { 10: 0xe0, 11: 0xc0 },
    },
  ),

  START_STOP_UNIT: commandFormat("none", "1b 01 00 0f f7 00", OLD_LUN),
  // The ignored bit is PF; DEVOFFL and UNITOFFL only give permission.
  SEND_DIAGNOSTIC: commandFormat("out", "1d e4 00 ff ff 00", { ignored: { 1: 0x13 } }),
  MODE_SELECT_6: commandFormat("out", "15 11 00 00 ff 00", OLD_LUN),
  MODE_SELECT_10: commandFormat("out", "55 11 00 00 00 00 00 ff ff 00", OLD_LUN),

  READ_BUFFER_10: commandFormat("in", "3c 1f ff ff ff ff ff ff ff 00"),
  WRITE_BUFFER: commandFormat("out", "3b 1f ff ff ff ff ff ff ff 00"),

  SECURITY_PROTOCOL_IN: commandFormat("in", "a2 ff ff ff 80 00 ff ff ff ff 00 00"),
  SECURITY_PROTOCOL_OUT: commandFormat("out", "b5 ff ff ff 80 00 ff ff ff ff 00 00"),
  LOG_SENSE: commandFormat("in", "4d 00 ff ff 00 ff ff ff ff 00"),
  // Only the form that resets or saves whole pages: it carries no list.
  LOG_SELECT: commandFormat("none", "4c 03 ff ff 00 00 00 00 00 00"),
  REPORT_SUPPORTED_TASK_FUNCTIONS: commandFormat("in", "a3 0d 80 00 00 00 ff ff ff ff 00 00", ACTION),
  REPORT_SUPPORTED_OPERATION_CODES: commandFormat("in", "a3 0c 87 ff ff ff ff ff ff ff 00 00", ACTION),

  REZERO_UNIT: commandFormat("none", "01 00 00 00 00 00", OLD_LUN),
  SEEK_6: commandFormat("none", "0b 1f ff ff 00 00", OLD_LUN),
  SEEK_10: commandFormat("none", `2b 00 ${LBA_32} 00 00 00 00`, OLD_LUN),
  // These say "out", but take data only with a byte check.
  VERIFY_10: commandFormat("out", `2f 16 ${RANGE_10}`, GROUP_10),
  VERIFY_12: commandFormat("out", `af 16 ${RANGE_12}`, GROUP_12),
  VERIFY_16: commandFormat("out", `8f 16 ${RANGE_16}`, GROUP_16),
  WRITE_AND_VERIFY_10: commandFormat("out", `2e 12 ${RANGE_10}`, GROUP_10),
  WRITE_AND_VERIFY_12: commandFormat("out", `ae 12 ${RANGE_12}`, GROUP_12),
  WRITE_AND_VERIFY_16: commandFormat("out", `8e 12 ${RANGE_16}`, GROUP_16),
  // The counts of these two end where that of a WRITE(16) does. The bytes before are reserved, or an atomic boundary.
  COMPARE_AND_WRITE: commandFormat("out", `89 18 ${LBA_64} 00 00 00 ff 00 00`, WRITE_HINTS_16),
  WRITE_ATOMIC_16: commandFormat("out", `9c 18 ${LBA_64} 00 00 ff ff 00 00`, WRITE_HINTS_16),
  ORWRITE_16: commandFormat("out", `8b 18 ${RANGE_16}`, WRITE_HINTS_16),
  PRE_FETCH_10: commandFormat("none", `34 02 ${RANGE_10}`, GROUP_10),
  PRE_FETCH_16: commandFormat("none", `90 02 ${RANGE_16}`, GROUP_16),
  UNMAP: commandFormat("out", "42 00 00 00 00 00 00 ff ff 00", GROUP_10),
  WRITE_SAME_10: commandFormat("out", `41 08 ${RANGE_10}`, GROUP_10),
  WRITE_SAME_16: commandFormat("out", `93 09 ${RANGE_16}`, GROUP_16),
  // Only the forms that mark a block as bad: they carry no data.
  WRITE_LONG_10: commandFormat("none", `3f c0 ${LBA_32} 00 00 00 00`),
  WRITE_LONG_16: commandFormat("none", `9f d1 ${LBA_64} 00 00 00 00 00 00`, ACTION),
  REASSIGN_BLOCKS: commandFormat("out", "07 03 00 00 00 00"),
  // CMPLST and the defect list's format mean nothing while the list is empty.
  FORMAT_UNIT: commandFormat("out", "04 30 00 00 00 00", { ignored: { 1: 0x0f, 2: 0xff } }),
  SANITIZE_OVERWRITE: commandFormat("out", "48 a1 00 00 00 00 00 ff ff 00", ACTION),
  SANITIZE_BLOCK_ERASE: commandFormat("none", "48 a2 00 00 00 00 00 00 00 00", ACTION),
  SANITIZE_CRYPTO_ERASE: commandFormat("none", "48 a3 00 00 00 00 00 00 00 00", ACTION),
  SANITIZE_EXIT_FAILURE_MODE: commandFormat("none", "48 9f 00 00 00 00 00 00 00 00", {
    ...ACTION,
    ignored: { 1: 0x20 },
  }),
  // Without the report types of SBC-4.
  GET_LBA_STATUS: commandFormat("in", `9e 12 ${RANGE_16}`, ACTION),
  READ_DEFECT_DATA_10: commandFormat("in", "37 00 1f 00 00 00 00 ff ff 00"),
  READ_DEFECT_DATA_12: commandFormat("in", "b7 1f ff ff ff ff ff ff ff ff 00 00"),

  REPORT_ZONES: commandFormat("in", `95 00 ${LBA_64} ff ff ff ff bf 00`, ACTION),
  CLOSE_ZONE: commandFormat("none", `94 01 ${LBA_64} 00 00 00 00 01 00`, ACTION),
  FINISH_ZONE: commandFormat("none", `94 02 ${LBA_64} 00 00 00 00 01 00`, ACTION),
  OPEN_ZONE: commandFormat("none", `94 03 ${LBA_64} 00 00 00 00 01 00`, ACTION),
  RESET_WRITE_POINTER: commandFormat("none", `94 04 ${LBA_64} 00 00 00 00 01 00`, ACTION),
} as const;
