/** Which commands pass another initiator's reservation: the tables of SPC-4 and SBC-3, and SPC-2 for RESERVE. */
import { getByte } from "../bytes.js";
import { cdbOpcode, cdbServiceAction } from "./cdb.js";
import { Opcode, ServiceActionIn } from "./opcodes.js";

/**
 * "free": passes every reservation. "status": passes every persistent one. "read": passes the Write Exclusive types.
 * "write": passes none.
 */
type AccessKind = "free" | "status" | "read" | "write";

const PREVENT = 0x03;
const POWER_CONDITION_AND_START = 0xf1;
const START = 0x01;

/** A command that is not known, ATA PASS-THROUGH among them, might write. */
export function accessKind(cdb: Uint8Array): AccessKind {
  switch (cdbOpcode(cdb)) {
    case Opcode.INQUIRY:
    case Opcode.LOG_SENSE:
    case Opcode.READ_CAPACITY_10:
    case Opcode.REPORT_LUNS:
    case Opcode.REQUEST_SENSE:
      return "free";
    case Opcode.TEST_UNIT_READY:
      return "status";
    case Opcode.PREVENT_ALLOW_MEDIUM_REMOVAL:
      return getByte(cdb, 4) & PREVENT ? "write" : "free";
    case Opcode.START_STOP_UNIT:
      return (getByte(cdb, 4) & POWER_CONDITION_AND_START) === START ? "free" : "write";
    case Opcode.SERVICE_ACTION_IN_16:
      return cdbServiceAction(cdb) === ServiceActionIn.READ_CAPACITY_16 ? "free" : "read";
    case Opcode.MAINTENANCE_IN:
    case Opcode.MODE_SENSE_6:
    case Opcode.MODE_SENSE_10:
    case Opcode.PRE_FETCH_10:
    case Opcode.PRE_FETCH_16:
    case Opcode.READ_6:
    case Opcode.READ_10:
    case Opcode.READ_12:
    case Opcode.READ_16:
    case Opcode.READ_BUFFER_10:
    case Opcode.READ_DEFECT_DATA_10:
    case Opcode.READ_DEFECT_DATA_12:
    case Opcode.RECEIVE_DIAGNOSTIC_RESULTS:
    case Opcode.SECURITY_PROTOCOL_IN:
    case Opcode.VERIFY_10:
    case Opcode.VERIFY_12:
    case Opcode.VERIFY_16:
    case Opcode.ZBC_IN:
      return "read";
    default:
      return "write";
  }
}
