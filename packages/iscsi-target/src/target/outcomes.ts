import {
  buildSense,
  cutToAllocation,
  type Delivery,
  type ReservationReply,
  type ScsiOutcome,
  ScsiStatus,
  type ScsiTask,
  Sense,
  type SenseData,
} from "@scil/sas-wire";

const NO_BYTES = new Uint8Array(0);

/** CHECK CONDITION, with no data. */
export function failure(sense: SenseData): ScsiOutcome {
  return { delivery: "completed", status: ScsiStatus.CHECK_CONDITION, sense: buildSense(sense), transferredBytes: 0 };
}

/** The end of a command that the target answers by itself. Puts any parameter data in the task's buffer. */
export function answered({ cdb, direction, data }: ScsiTask, reply: ReservationReply): ScsiOutcome {
  if (typeof reply === "object" && !(reply instanceof Uint8Array)) return failure(reply);
  const hasData = reply instanceof Uint8Array && direction === "in";
  const bytes = hasData ? cutToAllocation(cdb, reply).subarray(0, data.length) : NO_BYTES;
  data.set(bytes);
  const status = reply === "conflict" ? ScsiStatus.RESERVATION_CONFLICT : ScsiStatus.GOOD;
  return { delivery: "completed", status, sense: NO_BYTES, transferredBytes: bytes.length };
}

export function isGood({ delivery, status }: ScsiOutcome): boolean {
  return delivery === "completed" && status === ScsiStatus.GOOD;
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
