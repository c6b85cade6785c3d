import {
  ATA_PAGE_BYTES,
  AtaCommand,
  type DataDirection,
  FisBytes,
  fisLba,
  fisLba28,
  writeCommandFis,
  writeLba28Fis,
  writeLba48Fis,
  writeNcqFis,
  writeReadLogFis,
} from "@scil/sas-wire";

/**
 * How an ATA command moves its data. "packet" is the PACKET command, whose FIS says whether it uses DMA. "soft-reset"
 * is no command: reset the device, and resume with its signature FIS.
 */
export type AtaProtocol = "non-data" | "pio" | "dma" | "ncq" | "packet" | "soft-reset";

/** An ATA command to send. The object and its FIS are reused for the translation's next command. */
export interface AtaRequest {
  readonly protocol: AtaProtocol;
  readonly direction: DataDirection;
  /** A Register H2D FIS. For "ncq", the sender sets the tag. */
  readonly fis: Uint8Array;
  /** Exactly the bytes that the command moves: the caller's buffer in place, a part of it, or scratch. */
  readonly data: Uint8Array;
  /** For "packet": the CDB, padded to the device's 12 or 16 bytes. The device may move less than all of `data`. */
  readonly packet: Uint8Array;
}

/** An ATA command that addresses sectors. */
export interface SectorCommand {
  readonly code: number;
  readonly protocol: AtaProtocol;
  readonly direction: DataDirection;
  readonly isLba48: boolean;
}

export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** The one request of a translation, rewritten for each of its ATA commands. */
export class ReusedAtaRequest implements AtaRequest {
  protocol: AtaProtocol = "non-data";
  direction: DataDirection = "none";
  readonly fis: Uint8Array = new Uint8Array(FisBytes.REGISTER);
  data: Uint8Array = NO_BYTES;
  packet: Uint8Array = NO_BYTES;
  private isLba48 = false;
  private lba = 0;
  private sectors = 0;

  get accessesMedium(): boolean {
    return this.sectors > 0;
  }

  /** A command with no address. Set any other register in `fis` afterwards. */
  set(code: number, protocol: AtaProtocol = "non-data", direction: DataDirection = "none", data = NO_BYTES): void {
    writeCommandFis(this.fis, code);
    this.protocol = protocol;
    this.direction = direction;
    this.data = data;
    this.sectors = 0;
  }

  /** READ LOG EXT, into a new buffer, which it returns. */
  setReadLog(address: number, firstPage: number, pages: number): Uint8Array {
    this.set(AtaCommand.READ_LOG_EXT, "pio", "in", new Uint8Array(pages * ATA_PAGE_BYTES));
    writeReadLogFis(this.fis, address, firstPage, pages);
    return this.data;
  }

  /** A command of the initiator's own making. */
  setPassThrough(
    fis: Uint8Array,
    protocol: AtaProtocol,
    direction: DataDirection,
    data: Uint8Array,
    isLba48: boolean,
  ): void {
    this.set(0, protocol, direction, data);
    this.fis.set(fis);
    this.isLba48 = isLba48;
  }

  /** Only a queued command has a FUA bit; for the others, FUA is a matter of which commands are sent. */
  setSectors(command: SectorCommand, lba: number, sectors: number, data = NO_BYTES, fua = false): void {
    if (command.protocol === "ncq") writeNcqFis(this.fis, command.code, lba, sectors, fua);
    else if (command.isLba48) writeLba48Fis(this.fis, command.code, lba, sectors);
    else writeLba28Fis(this.fis, command.code, lba, sectors);
    this.protocol = command.protocol;
    this.direction = command.direction;
    this.data = data;
    this.isLba48 = command.isLba48;
    this.lba = lba;
    this.sectors = sectors;
  }

  /** The sector that a failure's registers blame, unless this command never asked for it. */
  failedLba(registers: Uint8Array): number | undefined {
    const lba = this.isLba48 ? fisLba(registers) : fisLba28(registers);
    return lba >= this.lba && lba < this.lba + this.sectors ? lba : undefined;
  }
}
