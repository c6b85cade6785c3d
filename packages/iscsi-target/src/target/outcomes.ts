import { buildSense, type Delivery, type ScsiOutcome, ScsiStatus, Sense, type SenseData } from "@scil/sas-wire";

/** CHECK CONDITION, with no data. */
export function failure(sense: SenseData): ScsiOutcome {
  return { delivery: "completed", status: ScsiStatus.CHECK_CONDITION, sense: buildSense(sense), transferredBytes: 0 };
}

const UNDELIVERED: Record<Exclude<Delivery, "completed">, ScsiOutcome> = {
  aborted: failure(Sense.ABORTED_COMMAND),
  timeout: failure(Sense.LOGICAL_UNIT_COMMUNICATION_TIMEOUT),
  "transport-error": failure(Sense.LOGICAL_UNIT_COMMUNICATION_FAILURE),
  // Initiators retry ABORTED COMMAND, UNIT ATTENTION and "becoming ready". This one they fail at once.
  gone: failure(Sense.DOES_NOT_RESPOND_TO_SELECTION),
};

/** An initiator knows only status and sense, so a failure to reach the disk is told in those terms. */
export function asScsiStatus(outcome: ScsiOutcome): ScsiOutcome {
  return outcome.delivery === "completed" ? outcome : UNDELIVERED[outcome.delivery];
}
