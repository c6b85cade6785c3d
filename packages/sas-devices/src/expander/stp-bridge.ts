import {
  AtaStatus,
  type DataMover,
  FisBytes,
  FisType,
  type FrameReceipt,
  fisIsCommand,
  fisStatus,
  fisType,
  type LinkRate,
  type OpenReject,
  type OpenRequest,
  type SasAddress,
  type SataDevicePort,
  type SataHostPort,
  type TransferResult,
} from "@scil/sas-wire";
import { Pacer } from "../transport/pacer.js";
import type { ExpanderPhy } from "./expander-phy.js";
import type { Fabric } from "./fabric.js";

/** An ending for every NCQ tag, twice over. */
const MAX_HELD_FISES = 64;

/** Stands in for the host towards a SATA device, and for the device towards the one initiator that is affiliated. */
export class StpBridge implements SataHostPort {
  readonly role = "sata-host";
  readonly address: SasAddress;
  /** The FIS that ended the device's last reset. */
  signature: Uint8Array | undefined = undefined;
  /** Whether that FIS has come since the link came up. Until then, the bridge takes no connection. */
  ready = false;
  affiliation: SasAddress | undefined = undefined;
  private device: SataDevicePort | undefined = undefined;
  private rate: LinkRate = 1.5;
  private wayBack: OpenRequest | undefined = undefined;
  /** The initiator's end, kept only while its own connection is open. */
  private initiator: SataHostPort | undefined = undefined;
  private connected = false;
  /** FISes that the initiator could not take yet. */
  private held: Uint8Array[] = [];
  private readonly pacer: Pacer;
  private readonly target: SataDevicePort = { role: "sata-device", receiveFis: (fis) => this.forward(fis) };

  constructor(
    private readonly fabric: Fabric,
    private readonly phy: ExpanderPhy,
  ) {
    this.address = fabric.options.sasAddress.slice(0, -2) + (phy.index + 1).toString(16).padStart(2, "0");
    this.pacer = new Pacer(fabric.options.clock, () => this.sendHeld());
  }

  linkUp(device: SataDevicePort, rate: LinkRate): void {
    this.device = device;
    this.rate = rate;
    this.wayBack = undefined;
  }

  linkDown(): void {
    this.device = undefined;
    this.ready = false;
    this.dropHeld();
  }

  accept({ protocol, source, rate }: OpenRequest): SataDevicePort | OpenReject {
    if (protocol !== "stp") return "protocol-not-supported";
    if (!this.ready) return "no-destination";
    // The bridge has no buffer, so it cannot match a slower connection to a faster disk.
    if (rate !== this.rate) return "connection-rate-not-supported";
    this.affiliation ??= source;
    return source === this.affiliation ? this.target : "stp-resources-busy";
  }

  receiveFis(fis: Uint8Array): void {
    if (!this.ready) {
      if (fisType(fis) !== FisType.REGISTER_D2H || fisStatus(fis) & AtaStatus.BSY) return;
      this.signature = fis.slice(0, FisBytes.REGISTER);
      this.ready = true;
      this.phy.changed();
      return;
    }
    const initiator = this.reach();
    if (initiator) initiator.receiveFis(fis);
    // A device that is told to retry its data phase sends the DMA Setup FIS again by itself.
    else if (
      fisType(fis) !== FisType.DMA_SETUP &&
      this.held.length < MAX_HELD_FISES &&
      this.held.push(fis.slice()) === 1
    )
      this.pacer.backOff();
  }

  dataIn(offset: number, lengthBytes: number, mover: DataMover): TransferResult {
    return this.reach()?.dataIn(offset, lengthBytes, mover) ?? "retry";
  }

  dataOut(offset: number, lengthBytes: number, mover: DataMover): TransferResult {
    return this.reach()?.dataOut(offset, lengthBytes, mover) ?? "retry";
  }

  receiveCorruptFis(): void {
    this.reach()?.receiveCorruptFis();
  }

  private forward(fis: Uint8Array): FrameReceipt {
    this.connected = true;
    if (this.held.length > 0) {
      // What the device said before a soft reset is of no more use to anyone.
      if (fisType(fis) === FisType.REGISTER_H2D && !fisIsCommand(fis)) this.dropHeld();
      else this.sendHeld();
    }
    const receipt = this.device?.receiveFis(fis) ?? "silence";
    this.connected = false;
    this.initiator = undefined;
    return receipt;
  }

  /** Nothing may overtake a FIS that is held. */
  private reach(): SataHostPort | undefined {
    return this.held.length > 0 ? undefined : (this.initiator ?? this.open());
  }

  private open(): SataHostPort | undefined {
    const destination = this.affiliation;
    if (destination === undefined) return undefined;
    if (this.wayBack?.destination !== destination)
      this.wayBack = { protocol: "stp", source: this.address, destination, rate: this.rate };
    const port = this.fabric.connect(this.wayBack, this.phy);
    const initiator = typeof port !== "string" && port.role === "sata-host" ? port : undefined;
    if (this.connected) this.initiator = initiator;
    return initiator;
  }

  private sendHeld(): void {
    const initiator = this.open();
    if (!initiator && this.pacer.backOff()) return;
    for (const fis of this.held) initiator?.receiveFis(fis);
    this.dropHeld();
  }

  private dropHeld(): void {
    this.held = [];
    this.pacer.cancel();
  }
}
