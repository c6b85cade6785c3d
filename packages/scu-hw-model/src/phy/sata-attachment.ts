import type { DataMover, SataHostPort, TransferResult } from "@scil/sas-wire";
import { NO_REMOTE_NODE } from "../abi/remote-node-context.js";
import { PhyRegister } from "../abi/scu-registers.js";
import type { Controller } from "../controller/controller.js";
import { damagedFis, fisFrames } from "../protocol/frames.js";
import type { RemoteNode } from "../remote-node/remote-node.js";
import type { ControllerPhy } from "./controller-phy.js";

/** A device that has been given no command has only its signature to send. */
const MAX_WAITING_FISES = 4;

/** The host's end of a direct SATA link. FISes carry no address, so a register says which node they belong to. */
export class SataAttachment implements SataHostPort {
  readonly role = "sata-host";
  private waiting: Uint8Array[] = [];

  constructor(
    private readonly controller: Controller,
    private readonly phy: ControllerPhy,
  ) {}

  receiveFis(fis: Uint8Array): void {
    if (!this.phy.working) {
      if (this.waiting.length < MAX_WAITING_FISES) this.waiting.push(fis.slice());
      return;
    }
    const node = this.node();
    if (node) node.stp.receiveFis(fis);
    else for (const frame of fisFrames(this.phy.index, NO_REMOTE_NODE, fis)) this.controller.outbox.send(frame);
  }

  dataIn(offset: number, lengthBytes: number, mover: DataMover): TransferResult {
    if (!this.phy.working) return "retry";
    return this.node()?.stp.dataIn(offset, lengthBytes, mover) ?? "refused";
  }

  dataOut(offset: number, lengthBytes: number, mover: DataMover): TransferResult {
    if (!this.phy.working) return "retry";
    return this.node()?.stp.dataOut(offset, lengthBytes, mover) ?? "refused";
  }

  receiveCorruptFis(): void {
    const node = this.node();
    if (node) node.stp.receiveCorruptFis();
    else this.controller.outbox.send(damagedFis(this.phy.index, NO_REMOTE_NODE));
  }

  engineResumed(): void {
    for (const fis of this.waiting.splice(0)) this.receiveFis(fis);
  }

  linkLost(): void {
    this.waiting = [];
  }

  clearNcqTags(): void {
    this.node()?.stp.clearNcqTags();
  }

  private node(): RemoteNode | undefined {
    const node = this.controller.nodes.get(this.phy.register(PhyRegister.SATA_NODE));
    if (!node?.valid) return undefined;
    node.phy = this.phy.index;
    return node;
  }
}
