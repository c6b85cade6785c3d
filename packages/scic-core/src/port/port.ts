import { type LinkRate, type SasAddress, SasProtocol } from "@scil/sas-wire";
import { type PortState, StateMachine, type Status, type Timer } from "@scil/sci-base";
import type { CoreController } from "../controller/controller.js";
import { PortHardware } from "../hardware/port-hardware.js";
import type { CorePhy } from "../phy/phy.js";
import { type PortEvents, type PortReadyState, portStates } from "./states.js";

/** The device at the far end of a port's links. */
export interface Attachment {
  /** Undefined for an end device that is no target. */
  readonly protocol: "ssp" | "stp" | "smp" | undefined;
  /** A SATA disk has none of its own, and is given one that follows from the controller's. */
  readonly sasAddress: SasAddress;
}

/** A hard reset under way. */
export interface PortReset {
  readonly phy: CorePhy;
  readonly timeoutMs: number;
  readonly done: (status: Status) => void;
}

/** The phys that lead to one device. */
export class CorePort {
  readonly name: string;
  /** @internal */
  readonly machine: StateMachine<CorePort, PortState, PortEvents, PortReadyState>;
  /** @internal */
  readonly hardware: PortHardware;
  /** @internal */
  readonly timer: Timer;
  /** @internal In order of their numbers. */
  phys: readonly CorePhy[] = [];
  /** @internal */
  reset: PortReset | undefined = undefined;
  private attachment: Attachment | undefined = undefined;
  private hangDetectionClaims = 0;

  /** @internal */
  constructor(
    /** @internal */
    readonly controller: CoreController,
    readonly index: number,
  ) {
    this.name = `${controller.name}.port${index}`;
    this.machine = new StateMachine<CorePort, PortState, PortEvents, PortReadyState>(
      portStates,
      this,
      controller.platform.log,
    );
    this.hardware = new PortHardware(controller.hardware.registers, index);
    this.timer = controller.platform.clock.timer(() => this.machine.on.timeout(this));
  }

  /** Undefined while the port has no link. */
  get attached(): Attachment | undefined {
    return this.attachment;
  }

  /** The number of its phys. */
  get width(): number {
    return this.phys.length;
  }

  /** The lowest of its phys, if it has any. */
  get phy(): number | undefined {
    return this.phys[0]?.index;
  }

  /** The rate of the slowest link. */
  get rate(): LinkRate {
    return this.phys.map((phy) => phy.rate).sort((one, other) => one - other)[0] ?? 6;
  }

  /** Resets the device at the far end, and waits for its link. */
  hardReset(timeoutMs: number, done: (status: Status) => void): Status {
    const phy = this.phys[0];
    return phy ? this.machine.on.hardReset(this, { phy, timeoutMs, done }) : "INVALID_STATE";
  }

  /** @internal */
  leadsTo(phy: CorePhy): boolean {
    const { protocol, sasAddress } = attachmentOf(phy);
    return this.attachment?.sasAddress === sasAddress && this.attachment.protocol === protocol;
  }

  /** @internal */
  add(phy: CorePhy): void {
    phy.port = this;
    this.phys = [...this.phys, phy].sort((one, other) => one.index - other.index);
    this.attachment = attachmentOf(phy);
    this.activate(phy);
    this.machine.on.membersChanged(this);
  }

  /** @internal */
  activate(phy: CorePhy): void {
    phy.hardware.joinPort(this.index);
    phy.hardware.resumeProtocolEngine();
  }

  /** @internal */
  remove(phy: CorePhy): void {
    phy.port = undefined;
    phy.hardware.joinPort(phy.index);
    phy.hardware.detectLinkHang(false);
    this.phys = this.phys.filter((member) => member !== phy);
    if (this.phys.length === 0) this.attachment = undefined;
    this.machine.on.membersChanged(this);
  }

  /** @internal While any device holds a claim, a stuck link times out and cannot block a suspension. */
  claimHangDetection(change: 1 | -1): void {
    this.hangDetectionClaims += change;
    for (const phy of this.phys) phy.hardware.detectLinkHang(this.hangDetectionClaims > 0);
  }
}

function attachmentOf(phy: CorePhy): Attachment {
  if (!phy.identify) {
    const sasAddress = phy.controller.configuration.sasAddress.slice(0, -1) + (8 + phy.index).toString(16);
    return { protocol: "stp", sasAddress };
  }
  const { targetProtocols, sasAddress } = phy.identify;
  if (targetProtocols & SasProtocol.SMP) return { protocol: "smp", sasAddress };
  return { protocol: targetProtocols & SasProtocol.SSP ? "ssp" : undefined, sasAddress };
}
