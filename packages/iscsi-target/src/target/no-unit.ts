import {
  answerReportLuns,
  buildInquiry,
  buildSense,
  cdbOpcode,
  cdbWantsDescriptorSense,
  cutToAllocation,
  inquiryVpdPage,
  type LogicalUnit,
  Opcode,
  PeripheralType,
  type ScsiOutcome,
  type ScsiReply,
  ScsiStatus,
  type ScsiTask,
  Sense,
} from "@scil/sas-wire";
import { failure } from "./outcomes.js";

/** What a target answers by itself: REPORT LUNS, and any command for a LUN that does not exist (SAM, incorrect LUN). */
export const noUnit: LogicalUnit = {
  submit(task: ScsiTask): void {
    queueMicrotask(() => task.done(execute(task)));
  },
};

function execute({ cdb, direction, data }: ScsiTask): ScsiOutcome {
  const reply = answer(cdb);
  if (!(reply instanceof Uint8Array)) return failure(reply);
  const bytes = cutToAllocation(cdb, reply).subarray(0, direction === "in" ? data.length : 0);
  data.set(bytes);
  return { delivery: "completed", status: ScsiStatus.GOOD, sense: new Uint8Array(0), transferredBytes: bytes.length };
}

function answer(cdb: Uint8Array): ScsiReply {
  switch (cdbOpcode(cdb)) {
    case Opcode.REPORT_LUNS:
      return answerReportLuns(cdb);
    case Opcode.INQUIRY:
      if (inquiryVpdPage(cdb) !== undefined) return Sense.LOGICAL_UNIT_NOT_SUPPORTED;
      return buildInquiry({ deviceType: PeripheralType.NO_UNIT, vendor: "", product: "", revision: "" });
    case Opcode.REQUEST_SENSE:
      return buildSense(Sense.LOGICAL_UNIT_NOT_SUPPORTED, cdbWantsDescriptorSense(cdb) ? "descriptor" : "fixed");
    default:
      return Sense.LOGICAL_UNIT_NOT_SUPPORTED;
  }
}
