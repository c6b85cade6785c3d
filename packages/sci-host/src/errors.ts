import { type Delivery, describeSense, parseSense } from "@scil/sas-wire";

/** The device answered, with a status other than GOOD. The sense fields are undefined if it sent none. */
export class ScsiError extends Error {
  override readonly name = "ScsiError";
  readonly senseKey: number | undefined;
  readonly asc: number | undefined;
  readonly ascq: number | undefined;
  /** The block that the device blames, if it names one. */
  readonly lba: number | undefined;

  constructor(
    readonly status: number,
    readonly sense: Uint8Array,
  ) {
    const parsed = parseSense(sense);
    super(parsed ? describeSense(sense) : `SCSI status ${status.toString(16).padStart(2, "0")}h`);
    this.senseKey = parsed?.key;
    this.asc = parsed?.asc;
    this.ascq = parsed?.ascq;
    this.lba = parsed?.information;
  }
}

/** "short-transfer": the device said GOOD to a read or write, but moved less than all of its data. */
export type DeliveryFailure = Exclude<Delivery, "completed"> | "short-transfer";

const CAUSES: Record<DeliveryFailure, string> = {
  aborted: "the command was aborted",
  timeout: "the device did not answer in time",
  "transport-error": "the link to the device kept failing",
  gone: "the device is absent or offline",
  "short-transfer": "the device moved less data than was asked for",
};

/** The command got no usable answer from its device. */
export class DeliveryError extends Error {
  override readonly name = "DeliveryError";

  constructor(readonly delivery: DeliveryFailure) {
    super(CAUSES[delivery]);
  }
}
