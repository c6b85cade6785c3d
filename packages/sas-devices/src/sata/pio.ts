import {
  AtaStatus,
  dataFisPayload,
  FisBytes,
  type SataHostPort,
  writeDataFisHeader,
  writePioSetupFis,
} from "@scil/sas-wire";
import { type AtaTask, READY_STATUS } from "./ata-task.js";

const BUSY_STATUS = READY_STATUS | AtaStatus.BSY;

/** The data of one PIO command, which crosses the link a block at a time, each announced by a PIO Setup FIS. */
export class PioTransfer {
  private readonly setup = new Uint8Array(FisBytes.PIO_SETUP);
  private readonly frame: Uint8Array;
  private movedBytes = 0;
  /** What is left to cross of the current block. */
  private blockBytes = 0;

  constructor(private readonly task: AtaTask) {
    this.frame = new Uint8Array(FisBytes.DATA_HEADER + task.pioBlockBytes);
    writeDataFisHeader(this.frame);
  }

  get complete(): boolean {
    return this.movedBytes === this.task.data.lengthBytes;
  }

  /** Reads the next block, so that a failure is known before the block is announced. */
  fetchBlock(): void {
    const lengthBytes = this.nextBlockBytes();
    this.task.data.move(dataFisPayload(this.frame).subarray(0, lengthBytes), this.movedBytes);
    this.movedBytes += lengthBytes;
    this.blockBytes = lengthBytes;
  }

  /** Sends the fetched block. The status that comes with the last one ends the command. */
  sendBlock(host: SataHostPort): void {
    writePioSetupFis(this.setup, true, this.blockBytes, this.complete ? READY_STATUS : BUSY_STATUS, true);
    const frame = this.frame.subarray(0, FisBytes.DATA_HEADER + this.blockBytes);
    this.blockBytes = 0;
    host.receiveFis(this.setup);
    host.receiveFis(frame);
  }

  requestBlock(host: SataHostPort): void {
    this.blockBytes = this.nextBlockBytes();
    writePioSetupFis(this.setup, false, this.blockBytes, BUSY_STATUS, this.movedBytes > 0);
    host.receiveFis(this.setup);
  }

  /** Takes a Data FIS, and says whether it ended the block. A host may cut a block where its buffer is cut. */
  receive(fis: Uint8Array): boolean {
    if (this.blockBytes === 0) return false;
    const payload = dataFisPayload(fis).subarray(0, this.blockBytes);
    this.task.data.move(payload, this.movedBytes);
    this.movedBytes += payload.length;
    this.blockBytes -= payload.length;
    return this.blockBytes === 0;
  }

  private nextBlockBytes(): number {
    return Math.min(this.task.pioBlockBytes, this.task.data.lengthBytes - this.movedBytes);
  }
}
