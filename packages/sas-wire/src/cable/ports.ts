/**
 * What crosses a cable once its link is up. Calls are synchronous, and a byte array that is passed in one is lent
 * only for that call: a receiver that needs it later copies it.
 */

/** A SAS address, as 16 lower-case hexadecimal digits. */
export type SasAddress = string;

/** A link rate in Gb/s. */
export type LinkRate = 1.5 | 3 | 6;

/** The slowest first, as every format numbers them. */
export const LINK_RATES: readonly LinkRate[] = [1.5, 3, 6];

/** The fields of an OPEN address frame that routing and acceptance depend on. */
export interface OpenRequest {
  readonly protocol: "ssp" | "stp" | "smp";
  readonly source: SasAddress;
  readonly destination: SasAddress;
  readonly rate: LinkRate;
}

/** The reasons of an OPEN_REJECT primitive. */
export const OPEN_REJECTS = [
  "retry",
  "no-destination",
  "bad-destination",
  "wrong-destination",
  "protocol-not-supported",
  "connection-rate-not-supported",
  "stp-resources-busy",
  "zone-violation",
  "reserved-abandon-1",
  "reserved-abandon-2",
  "reserved-abandon-3",
] as const;
/** Why a connection was refused. */
export type OpenReject = (typeof OPEN_REJECTS)[number];

/**
 * The device's side of a data phase. The controller calls it for each span of the host's buffer in turn, so that data
 * is copied once, between the medium and that buffer. `offsetBytes` counts from the start of the command's data.
 */
export interface DataMover {
  move(span: Uint8Array, offsetBytes: number): void;
}

/**
 * How a data phase ended. "retry": the controller cannot take part now, and nothing moved. "refused": it has no such
 * task, or the phase does not fit the task's buffer; the device drops the command.
 */
export type TransferResult = "done" | "retry" | "refused";

/** The link layer's answer to a frame: ACK or R_OK, NAK or R_ERR, or none at all. */
export type FrameReceipt = "ack" | "nak" | "silence";

/** An SSP target, as an initiator sees it through an open connection. */
export interface SspTargetPort {
  readonly role: "ssp-target";
  /** A COMMAND frame. `initiator` is usable until the call returns; after that the target opens a connection itself. */
  receiveCommand(tag: number, unit: Uint8Array, initiator: SspInitiatorPort): FrameReceipt;
  /** A TASK frame, on the same terms. */
  receiveTask(tag: number, unit: Uint8Array, initiator: SspInitiatorPort): FrameReceipt;
}

/** An SSP initiator, as a target sees it through an open connection. */
export interface SspInitiatorPort {
  readonly role: "ssp-initiator";
  readonly address: SasAddress;
  /** The DATA frames of a read. */
  dataIn(tag: number, offsetBytes: number, lengthBytes: number, mover: DataMover): TransferResult;
  /** XFER_RDY, and the DATA frames that answer it. */
  dataOut(tag: number, offsetBytes: number, lengthBytes: number, mover: DataMover): TransferResult;
  /** A RESPONSE frame. */
  receiveResponse(tag: number, unit: Uint8Array): void;
  /** A frame of this task that arrives with a bad CRC. */
  receiveCorruptFrame(tag: number): void;
}

/** A SATA device, as a host sees it on a direct link or through an STP connection. */
export interface SataDevicePort {
  readonly role: "sata-device";
  /** A Register FIS, or the Data FIS of a PIO or packet transfer. The device may answer before the call returns. */
  receiveFis(fis: Uint8Array): FrameReceipt;
}

/** A SATA host, as a device sees it. DMA data belongs to the non-queued command, or to the last DMA Setup FIS's tag. */
export interface SataHostPort {
  readonly role: "sata-host";
  /** A Register, PIO Setup, DMA Setup or Set Device Bits FIS, or the Data FIS of a PIO transfer. */
  receiveFis(fis: Uint8Array): void;
  /** The Data FISes of a DMA read. */
  dataIn(offsetBytes: number, lengthBytes: number, mover: DataMover): TransferResult;
  /** DMA Activate, and the Data FISes that answer it. */
  dataOut(offsetBytes: number, lengthBytes: number, mover: DataMover): TransferResult;
  /** A FIS that arrives with a bad CRC. */
  receiveCorruptFis(): void;
}

/** An SMP target. One connection carries one request and its response, both without their CRC. */
export interface SmpTargetPort {
  readonly role: "smp-target";
  /** Returns the response frame, or undefined if the target stays silent. */
  exchange(request: Uint8Array): Uint8Array | undefined;
}

/** The far end of an accepted connection. */
export type Port = SspTargetPort | SspInitiatorPort | SataDevicePort | SataHostPort | SmpTargetPort;
