import { ATA_PAGE_BYTES, AtaError, AtaStatus, FisBytes, setFisLba, writeStatusFis } from "@scil/sas-wire";
import { DataPhase } from "../transport/data-phase.js";

export const READY_STATUS = AtaStatus.DRDY | AtaStatus.DSC;

/** One ATA command, as a device's command table sees it. The link reuses it. */
export class AtaTask {
  /** The Register FIS that carried the command. */
  readonly fis = new Uint8Array(FisBytes.REGISTER);
  readonly data = new DataPhase();
  /** How the data of a command that is not queued crosses the link. */
  protocol: "pio" | "dma" = "pio";
  /** The payload of each Data FIS of a PIO transfer. */
  pioBlockBytes = ATA_PAGE_BYTES;
  /** The ending Register FIS; undefined for plain success. */
  result: Uint8Array | undefined = undefined;
  failed = false;
  /** Whether `finish` has planned a second data phase. */
  continues = false;

  load(fis: Uint8Array): void {
    this.fis.set(fis);
    this.data.clear();
    this.protocol = "pio";
    this.pioBlockBytes = ATA_PAGE_BYTES;
    this.result = undefined;
    this.failed = false;
  }

  /** Ends well, with the registers that the caller sets in the returned FIS. */
  answer(): Uint8Array {
    return this.end(READY_STATUS, 0);
  }

  /** Returns the ending FIS, as `answer` does. */
  fail(error: number, lba = 0, extraStatus = 0): Uint8Array {
    const result = this.end(READY_STATUS | AtaStatus.ERR | extraStatus, error);
    setFisLba(result, lba);
    this.failed = true;
    return result;
  }

  /** For `finish`: the data that is now planned moves next, and then `finish` is called again. */
  continueByDma(): void {
    this.protocol = "dma";
    this.continues = true;
  }

  abort(): void {
    this.fail(AtaError.ABRT);
  }

  private end(status: number, error: number): Uint8Array {
    this.result = new Uint8Array(FisBytes.REGISTER);
    writeStatusFis(this.result, status, error);
    return this.result;
  }
}

/** The half of a SATA device that knows what commands mean. */
export interface AtaServer {
  /** One of AtaSignature. */
  readonly signature: number;
  /** 0 without NCQ. */
  readonly queueDepth: number;
  /** A sleeping device heeds nothing but a reset. */
  readonly asleep: boolean;
  /** Fails the task, plans its data phase, or does the work of a command that has none. */
  start(task: AtaTask): void;
  /** Called once the data has moved, unless `start` failed the task. */
  finish(task: AtaTask): void;
  /** Called in place of both, when a fault has failed the task. */
  failedByFault?(task: AtaTask): void;
  reset(kind: "link" | "soft"): void;
}
