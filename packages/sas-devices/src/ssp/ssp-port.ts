import {
  buildIdentifyFrame,
  type FrameReceipt,
  type LinkOffer,
  type LinkRate,
  type OpenReject,
  type OpenRequest,
  Phy,
  type PhyOwner,
  type Port,
  type Primitive,
  type SasAddress,
  SasDeviceType,
  SasProtocol,
  type SspInitiatorPort,
  type SspTargetPort,
} from "@scil/sas-wire";
import type { TransportFaults } from "../faults/transport-faults.js";
import { Nexus } from "../scsi/nexus.js";

/** Beyond this many, the initiator that came first is forgotten, and is told of a power-on if it returns. */
const MAX_INITIATORS = 64;

/** An initiator, and the way back to it. */
export class SspNexus extends Nexus {
  /** The rate of the initiator's last connection, which the whole path can therefore carry. */
  rate: LinkRate = 1.5;

  constructor(
    readonly port: SspPort,
    address: SasAddress,
  ) {
    super(port.number, address);
  }

  /** Opens a connection to the initiator. */
  connect(): SspInitiatorPort | OpenReject {
    const { port, address, rate } = this;
    const far = port.phy.open({ protocol: "ssp", source: port.address, destination: address, rate });
    return typeof far === "string" || far.role === "ssp-initiator" ? far : "protocol-not-supported";
  }
}

/** What a port hands on to its device. */
export interface SspPortOwner {
  readonly faults: TransportFaults;
  receiveCommand(nexus: SspNexus, tag: number, unit: Uint8Array, initiator: SspInitiatorPort): FrameReceipt;
  receiveTask(nexus: SspNexus, tag: number, unit: Uint8Array, initiator: SspInitiatorPort): void;
  receivePrimitive(primitive: Primitive): void;
  linkLost(port: SspPort): void;
}

/** One narrow SSP target port: its phy, its address, and the initiators that have used it. */
export class SspPort implements PhyOwner, SspTargetPort {
  readonly role = "ssp-target";
  readonly phy: Phy = new Phy(this);
  readonly nexuses: SspNexus[] = [];
  private identify: Uint8Array | undefined = undefined;

  constructor(
    private readonly owner: SspPortOwner,
    readonly number: number,
    readonly address: SasAddress,
    private readonly maxRate: LinkRate,
  ) {}

  offer(): LinkOffer | undefined {
    if (this.owner.faults.silent) return undefined;
    this.identify ??= buildIdentifyFrame({
      deviceType: SasDeviceType.END_DEVICE,
      initiatorProtocols: 0,
      targetProtocols: SasProtocol.SSP,
      sasAddress: this.address,
      phyId: this.number - 1,
    });
    return { maxRate: this.maxRate, identify: this.identify };
  }

  linkUp(): void {
    // A target waits to be spoken to.
  }

  linkDown(): void {
    this.owner.linkLost(this);
  }

  receivePrimitive(primitive: Primitive): void {
    this.owner.receivePrimitive(primitive);
  }

  open(request: OpenRequest): Port | OpenReject {
    if (request.destination !== this.address) return "wrong-destination";
    if (request.protocol !== "ssp") return "protocol-not-supported";
    const fault = this.owner.faults.strike("open-reject");
    if (fault?.kind === "open-reject") return fault.reason;
    this.nexus(request.source).rate = request.rate;
    return this;
  }

  receiveCommand(tag: number, unit: Uint8Array, initiator: SspInitiatorPort): FrameReceipt {
    return this.owner.receiveCommand(this.nexus(initiator.address), tag, unit, initiator);
  }

  receiveTask(tag: number, unit: Uint8Array, initiator: SspInitiatorPort): FrameReceipt {
    this.owner.receiveTask(this.nexus(initiator.address), tag, unit, initiator);
    return "ack";
  }

  private nexus(address: SasAddress): SspNexus {
    for (const nexus of this.nexuses) if (nexus.address === address) return nexus;
    if (this.nexuses.length === MAX_INITIATORS) this.nexuses.shift();
    const nexus = new SspNexus(this, address);
    this.nexuses.push(nexus);
    return nexus;
  }
}
