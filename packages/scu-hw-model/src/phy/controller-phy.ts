import {
  getBe32,
  IDENTIFY_FRAME_BYTES,
  type Link,
  type LinkOffer,
  type OpenReject,
  type OpenRequest,
  Phy,
  type PhyOwner,
  type Port,
  type Primitive,
  setBe32,
} from "@scil/sas-wire";
import type { Timer } from "@scil/sci-base";
import { encodeSpeedEvent, ScuEvent } from "../abi/event-codes.js";
import { NO_REMOTE_NODE } from "../abi/remote-node-context.js";
import {
  linkControlMaxRate,
  NOTIFY_ENABLE_SPINUP,
  PhyConfiguration,
  PhyRegister,
  phyPortRegister,
  phyRegister,
  TransportControl,
} from "../abi/scu-registers.js";
import { ADDRESS_FRAME } from "../abi/unsolicited-frame.js";
import type { Controller } from "../controller/controller.js";
import { dwordsOf } from "../protocol/frames.js";
import { SataAttachment } from "./sata-attachment.js";

/** Out-of-band signalling and speed negotiation. */
const LINK_RESET_MS = 1;

/** The registers that hold the IDENTIFY frame, in the frame's order. */
const IDENTIFY_REGISTERS = [
  PhyRegister.IDENTIFICATION,
  PhyRegister.DEVICE_NAME_HIGH,
  PhyRegister.DEVICE_NAME_LOW,
  PhyRegister.SAS_ADDRESS_HIGH,
  PhyRegister.SAS_ADDRESS_LOW,
  PhyRegister.PHY_IDENTIFIER,
];

function signals(configuration: number): boolean {
  return (configuration & (PhyConfiguration.OOB_ENABLE | PhyConfiguration.OOB_RESET)) === PhyConfiguration.OOB_ENABLE;
}

/** A phy and its link layer. */
export class ControllerPhy implements PhyOwner {
  readonly cable: Phy = new Phy(this);
  /** After a link failure or a hard reset the phy is "off" until the driver starts its signalling again. */
  private state: "off" | "signalling" | "sending-hard-reset" = "off";
  private readonly timer: Timer;
  private readonly sata: SataAttachment;

  constructor(
    private readonly controller: Controller,
    readonly index: number,
  ) {
    this.timer = controller.clock.timer(() => this.finishSignalling());
    this.sata = new SataAttachment(controller, this);
  }

  get port(): number {
    return this.controller.scu.get(phyPortRegister(this.index));
  }

  /** Whether frames can cross: the link is up and the protocol engine runs. */
  get working(): boolean {
    return this.cable.link !== undefined && !this.configured(PhyConfiguration.SUSPEND_ENGINE);
  }

  register(register: number): number {
    return this.controller.scu.get(phyRegister(this.index, register));
  }

  registerWritten(register: number, before: number, after: number): void {
    if (register === PhyRegister.CONFIGURATION) this.configure(before, after);
    else if (register === PhyRegister.SPINUP_CONTROL) this.notifyLater();
    else if (register === PhyRegister.TRANSPORT_CONTROL && after & TransportControl.CLEAR_NCQ_TAGS) {
      this.controller.scu.set(phyRegister(this.index, register), after & ~TransportControl.CLEAR_NCQ_TAGS);
      this.sata.clearNcqTags();
    }
  }

  reset(): void {
    this.state = "off";
    this.timer.stop();
    this.cable.drop();
  }

  offer(): LinkOffer | undefined {
    if (this.state !== "signalling") return undefined;
    const identify = new Uint8Array(IDENTIFY_FRAME_BYTES);
    for (const [dword, register] of IDENTIFY_REGISTERS.entries()) setBe32(identify, dword * 4, this.register(register));
    return { maxRate: linkControlMaxRate(this.register(PhyRegister.LINK_CONTROL)), identify, sata: this.sata };
  }

  signalDetected(): void {
    // On a link that is up, COMINIT means that the far end has started again.
    this.cable.drop();
    if (this.state === "signalling") this.timer.start(LINK_RESET_MS);
  }

  linkUp(link: Link): void {
    this.timer.stop();
    this.trace(`${link.protocol.toUpperCase()} link up at ${link.rate} Gb/s`);
    this.report(link.protocol === "sas" ? ScuEvent.SAS_PHY_DETECTED : ScuEvent.SATA_PHY_DETECTED);
    this.report(encodeSpeedEvent(link));
    if (link.protocol === "sas") {
      const header = [ADDRESS_FRAME, ...dwordsOf(link.identify, getBe32)];
      this.controller.outbox.send({ phy: this.index, node: NO_REMOTE_NODE, header, buffer: [] });
      this.notifyLater();
    }
    this.controller.scheduler.portsChanged();
  }

  linkDown(): void {
    this.sata.linkLost();
    this.trace("link down");
    if (this.state !== "signalling") return;
    this.state = "off";
    this.report(ScuEvent.LINK_FAILURE);
  }

  receivePrimitive(primitive: Primitive): void {
    if (primitive === "BROADCAST_CHANGE") this.report(ScuEvent.BROADCAST_CHANGE);
    else if (primitive === "HARD_RESET") this.report(ScuEvent.HARD_RESET_RECEIVED);
  }

  open(request: OpenRequest): Port | OpenReject {
    if (request.protocol === "smp") return "protocol-not-supported";
    const { ports, nodes, outbox } = this.controller;
    if (!this.working || outbox.congested) return "retry";
    if (request.destination !== ports.address(this.port)) return "wrong-destination";
    // A node's context is away for a moment whenever the driver invalidates it to post it again.
    const node = nodes.find(this.port, request.source);
    if (!node?.receives) return "retry";
    node.phy = this.index;
    return request.protocol === "ssp" ? node.ssp : node.stp;
  }

  private configured(bits: number): boolean {
    return (this.register(PhyRegister.CONFIGURATION) & bits) !== 0;
  }

  private configure(before: number, after: number): void {
    if (after & ~before & PhyConfiguration.HARD_RESET) {
      this.state = "off";
      this.cable.send("HARD_RESET");
      this.reset();
    }
    if (!signals(after)) this.reset();
    else if (!signals(before) || after & ~before & PhyConfiguration.HARD_RESET) {
      this.state = after & PhyConfiguration.HARD_RESET ? "sending-hard-reset" : "signalling";
      this.timer.start(LINK_RESET_MS);
    }
    if (this.working) this.sata.engineResumed();
  }

  private finishSignalling(): void {
    if (this.state === "sending-hard-reset") {
      this.state = "off";
      this.report(ScuEvent.HARD_RESET_SENT);
    } else if (this.cable.probe() === "sata" && this.configured(PhyConfiguration.SATA_SPINUP_HOLD)) {
      this.report(ScuEvent.SATA_SPINUP_HOLD);
    } else if (!this.cable.train() && this.cable.probe() === "sata") {
      // The out-of-band signals got through, and no speed was agreed on.
      this.report(ScuEvent.SATA_PHY_DETECTED);
    }
  }

  /** Later, because nothing may be sent while a link is still coming up, or from inside a register write. */
  private notifyLater(): void {
    this.controller.clock.defer(() => {
      if (this.register(PhyRegister.SPINUP_CONTROL) & NOTIFY_ENABLE_SPINUP) this.cable.send("NOTIFY_ENABLE_SPINUP");
    });
  }

  private report(event: number): void {
    this.controller.outbox.event(event, this.index, 0);
  }

  private trace(text: string): void {
    this.controller.log.write("link", `${this.controller.name}.phy${this.index}`, text);
  }
}
