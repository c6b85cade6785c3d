import {
  answerReportLuns,
  buildInquiry,
  buildSense,
  cdbOpcode,
  cdbSenseFormat,
  inquiryVpdPage,
  type LogicalUnit,
  Opcode,
  PeripheralType,
  type ScsiReply,
  type ScsiTask,
  Sense,
} from "@scil/sas-wire";
import { answered } from "./outcomes.js";

/** What a target answers by itself: REPORT LUNS, and any command for a LUN that does not exist (SAM, incorrect LUN). */
export const noUnit: LogicalUnit = {
  submit(task: ScsiTask): void {
    queueMicrotask(() => task.done(answered(task, answer(task.cdb))));
  },
};

function answer(cdb: Uint8Array): ScsiReply {
  switch (cdbOpcode(cdb)) {
    case Opcode.REPORT_LUNS:
      return answerReportLuns(cdb);
    case Opcode.INQUIRY:
      if (inquiryVpdPage(cdb) !== undefined) return Sense.LOGICAL_UNIT_NOT_SUPPORTED;
      return buildInquiry({ deviceType: PeripheralType.NO_UNIT, vendor: "", product: "", revision: "" });
    case Opcode.REQUEST_SENSE:
      return buildSense(Sense.LOGICAL_UNIT_NOT_SUPPORTED, cdbSenseFormat(cdb));
    default:
      return Sense.LOGICAL_UNIT_NOT_SUPPORTED;
  }
}
