import { type ScsiOutcome, ScsiStatus } from "@scil/sas-wire";
import type { PduBuffer } from "../connection/buffer-pool.js";
import type { Link } from "../connection/link.js";
import type { SessionParameters } from "../login/keys.js";
import { HEADER_BYTES } from "../pdu/header.js";
import { addStatusToDataIn, senseSegment, writeDataIn, writeR2t, writeScsiResponse } from "../pdu/scsi.js";
import type { Task } from "./task.js";

const MAX_SENSE_BYTES = 252;
const MAX_TRANSFER_TAG = 0x7fffffff;

/** Sends what a task has to say: R2T, Data-In and status, within the lengths that the initiator agreed to. */
export class Responder {
  private lastTransferTag = 0;

  constructor(
    private readonly link: Link,
    private readonly parameters: SessionParameters,
  ) {}

  /** Asks for the next burst of a write's data. */
  solicit(task: Task): void {
    const offset = task.dataOut.receivedBytes;
    const lengthBytes = Math.min(task.transfer.lengthBytes - offset, this.parameters.maxBurstBytes);
    this.lastTransferTag = (this.lastTransferTag + 1) & MAX_TRANSFER_TAG;
    task.dataOut.open(this.lastTransferTag, offset + lengthBytes);
    const buffer = this.link.pool.take(0);
    writeR2t(buffer.bytes, task.tag, this.lastTransferTag, task.r2tCount++, offset, lengthBytes);
    this.link.sender.sendBuffer(buffer, 0, "show");
  }

  /** Sends the task's data, if any, and its status. Takes over the buffer of any data that it sends. */
  respond(task: Task, outcome: ScsiOutcome): void {
    const { transfer, buffer } = task;
    const movedBytes = transfer.movedBytes(outcome);
    const residualBytes = movedBytes - transfer.expectedBytes;
    const dataBytes = transfer.direction === "in" ? Math.min(movedBytes, transfer.expectedBytes) : 0;
    let dataPdus = task.r2tCount;
    if (buffer && dataBytes > 0) {
      // Only GOOD may ride on the last Data-In, which has no room for sense data.
      const withStatus = outcome.status === ScsiStatus.GOOD;
      task.buffer = undefined;
      dataPdus = this.sendData(task, buffer, dataBytes, withStatus ? residualBytes : undefined);
      if (withStatus) return;
    }
    const sense = outcome.sense.length > 0 ? senseSegment(outcome.sense.subarray(0, MAX_SENSE_BYTES)) : undefined;
    const response = this.link.pool.take(sense?.length ?? 0);
    writeScsiResponse(response.bytes, task.tag, outcome.status, residualBytes, dataPdus);
    if (sense) response.bytes.set(sense, HEADER_BYTES);
    this.link.sender.sendBuffer(response, sense?.length ?? 0, "take");
  }

  /** With a residual, the last PDU also carries GOOD status. Returns the number of PDUs. */
  private sendData(task: Task, buffer: PduBuffer, dataBytes: number, residualBytes: number | undefined): number {
    const { sender } = this.link;
    const { initiatorSegmentBytes, maxBurstBytes } = this.parameters;
    // Lengths are cut to whole words, so that only the last PDU needs padding.
    const burstBytes = maxBurstBytes & ~3;
    const segmentBytes = Math.min(initiatorSegmentBytes & ~3, burstBytes);
    const isOnePdu = dataBytes <= segmentBytes;
    let dataSn = 0;
    for (let offset = 0; offset < dataBytes; dataSn++) {
      const burstEnd = Math.min(offset - (offset % burstBytes) + burstBytes, dataBytes);
      const end = Math.min(offset + segmentBytes, burstEnd);
      const hasStatus = end === dataBytes && residualBytes !== undefined;
      const statSn = hasStatus ? "take" : "none";
      const header = isOnePdu ? buffer.bytes : Buffer.allocUnsafe(HEADER_BYTES);
      writeDataIn(header, task.tag, dataSn, offset, end === burstEnd);
      if (hasStatus) addStatusToDataIn(header, ScsiStatus.GOOD, residualBytes);
      if (isOnePdu) sender.sendBuffer(buffer, dataBytes, statSn);
      else sender.sendParts(header, task.data.subarray(offset, end), statSn);
      offset = end;
    }
    if (!isOnePdu) sender.giveBackWhenSent(buffer);
    return dataSn;
  }
}
