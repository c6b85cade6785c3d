import type { SessionParameters } from "../login/keys.js";
import { NO_TAG, type Pdu } from "../pdu/header.js";
import { ProtocolError } from "../pdu/protocol-error.js";
import { dataOutOffset, dataOutSn } from "../pdu/scsi.js";

/** Checks that a write's data arrives in order: immediate data, an unsolicited burst, then one burst for each R2T. */
export class DataOutSequence {
  receivedBytes = 0;
  /** Whether more Data-Out PDUs of the current burst are due. */
  isOpen = false;
  private isBroken = false;
  private transferTag = NO_TAG;
  private endBytes = 0;
  private dataSn = 0;

  /** Accounts for a command's immediate data, and opens its unsolicited burst if it announces one. */
  begin(command: Pdu, writeBytes: number, parameters: SessionParameters): void {
    const { dataBytes } = command;
    const allowedBytes = Math.min(writeBytes, parameters.firstBurstBytes);
    if (dataBytes > 0 && !parameters.immediateData) throw new ProtocolError("sent immediate data after declining it");
    if (dataBytes > allowedBytes) {
      throw new ProtocolError(`sent ${dataBytes} bytes of immediate data where ${allowedBytes} are allowed`);
    }
    this.receivedBytes = dataBytes;
    this.isOpen = false;
    if (command.isFinal || dataBytes === allowedBytes) return;
    if (parameters.initialR2t) throw new ProtocolError("announced unsolicited data after agreeing to wait for R2T");
    this.open(NO_TAG, allowedBytes);
  }

  open(transferTag: number, endBytes: number): void {
    this.isOpen = true;
    this.transferTag = transferTag;
    this.endBytes = endBytes;
    this.dataSn = 0;
    this.isBroken = false;
  }

  /** False for a PDU that is damaged or out of sequence, and for the rest of its burst. */
  accept(dataOut: Pdu, isDamaged: boolean): boolean {
    if (!this.isOpen || dataOut.transferTag !== this.transferTag) throw new ProtocolError("sent data that was not due");
    this.isOpen = !dataOut.isFinal;
    this.isBroken ||= isDamaged || dataOutSn(dataOut) !== this.dataSn || dataOutOffset(dataOut) !== this.receivedBytes;
    if (this.isBroken) return false;
    const endBytes = this.receivedBytes + dataOut.dataBytes;
    // Only the unsolicited burst may stop short; an R2T then asks for the rest.
    const isShort = dataOut.isFinal && endBytes < this.endBytes && this.transferTag !== NO_TAG;
    if (isShort || endBytes > this.endBytes) {
      throw new ProtocolError(`ended a burst of data at offset ${endBytes} instead of ${this.endBytes}`);
    }
    this.dataSn++;
    this.receivedBytes = endBytes;
    return true;
  }
}
