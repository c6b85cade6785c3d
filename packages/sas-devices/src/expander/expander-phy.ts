import {
  buildIdentifyFrame,
  type IdentifyFrame,
  isExpanderType,
  type Link,
  type LinkOffer,
  type LinkRate,
  NO_SAS_ADDRESS,
  type OpenReject,
  type OpenRequest,
  Phy,
  PhyCondition,
  type PhyDescription,
  type PhyErrors,
  type PhyOwner,
  type Port,
  type Primitive,
  parseIdentifyFrame,
  type Routing,
  type SasAddress,
  SasDeviceType,
  SasProtocol,
  smpRateCode,
} from "@scil/sas-wire";
import type { Timer } from "@scil/sci-base";
import type { Attached } from "./expander.js";
import type { Fabric } from "./fabric.js";
import { StpBridge } from "./stp-bridge.js";

/** After this many failures in a row to agree on a speed, a phy waits for a new signal. */
const MAX_NEGOTIATIONS = 3;

const noErrors = (): PhyErrors => ({ invalidDwords: 0, disparityErrors: 0, syncLosses: 0, resetProblems: 0 });

/** One phy of an expander, and what it knows of the far end. */
export class ExpanderPhy implements PhyOwner {
  readonly cable: Phy = new Phy(this);
  readonly routing: Routing;
  readonly bridge: StpBridge;
  readonly hardwareMaxRate: LinkRate;
  maxRate: LinkRate;
  attached: Attached | undefined = undefined;
  errors: PhyErrors = noErrors();
  vacant = false;
  private state: "empty" | "holding" | "resetting" | "up" | "disabled" = "empty";
  private identify: IdentifyFrame | undefined = undefined;
  private lastAddress: SasAddress = NO_SAS_ADDRESS;
  private changeCount = 0;
  private readonly timer: Timer;

  constructor(
    private readonly fabric: Fabric,
    readonly index: number,
  ) {
    const { upstreamPhys, virtualPhy, linkRate: maxRate = 6, clock } = fabric.options;
    this.routing = upstreamPhys.includes(index) ? "subtractive" : index === virtualPhy ? "direct" : "table";
    this.hardwareMaxRate = maxRate;
    this.maxRate = maxRate;
    this.bridge = new StpBridge(fabric, this);
    this.timer = clock.timer(() => this.finishSignalling());
  }

  get leadsToExpander(): boolean {
    return this.identify !== undefined && isExpanderType(this.identify.deviceType);
  }

  get hasSata(): boolean {
    return this.state === "holding" || this.attached?.sata === true;
  }

  describe(): PhyDescription {
    const { identify, hasSata, cable, fabric } = this;
    const conditions = {
      empty: PhyCondition.NO_DEVICE,
      holding: PhyCondition.SPINUP_HOLD,
      resetting: PhyCondition.RESETTING,
      disabled: PhyCondition.DISABLED,
    };
    const nothing = fabric.faults.showsStaleAddresses ? this.lastAddress : NO_SAS_ADDRESS;
    return {
      phy: this.index,
      routing: this.routing,
      virtual: this.index === fabric.options.virtualPhy,
      maxRate: this.maxRate,
      hardwareMaxRate: this.hardwareMaxRate,
      changeCount: this.changeCount,
      rateCode: this.state === "up" ? smpRateCode(cable.link?.rate ?? 1.5) : conditions[this.state],
      deviceType: identify?.deviceType ?? (this.bridge.ready ? SasDeviceType.END_DEVICE : SasDeviceType.NONE),
      initiatorProtocols: identify?.initiatorProtocols ?? 0,
      targetProtocols: identify?.targetProtocols ?? (hasSata ? SasProtocol.SATA : 0),
      attachedAddress: identify?.sasAddress ?? (hasSata ? this.bridge.address : nothing),
      attachedPhy: identify?.phyId ?? 0,
    };
  }

  /** Carries a connection out of the expander. */
  connect(request: OpenRequest): Port | OpenReject {
    return this.attached?.sata ? this.bridge.accept(request) : this.cable.open(request);
  }

  /** Also lets a held SATA disk spin up, and enables a disabled phy. */
  reset(hard: boolean): void {
    if (hard) {
      this.cable.send("HARD_RESET");
      this.bridge.affiliation = undefined;
    }
    this.takeDown("resetting");
    this.timer.start(this.fabric.options.linkResetMs ?? 1);
  }

  disable(): void {
    this.takeDown("disabled");
    this.timer.stop();
  }

  clearErrors(): void {
    this.errors = noErrors();
  }

  changed(): void {
    this.changeCount = (this.changeCount + 1) & 0xff;
    this.fabric.phyChanged();
  }

  offer(): LinkOffer | undefined {
    if (this.state === "disabled") return undefined;
    const identify = buildIdentifyFrame({
      deviceType: SasDeviceType.EXPANDER,
      initiatorProtocols: this.fabric.table.indexes === 0 ? SasProtocol.SMP : 0,
      targetProtocols: SasProtocol.SMP,
      sasAddress: this.fabric.options.sasAddress,
      phyId: this.index,
    });
    return { maxRate: this.maxRate, identify, sata: this.bridge };
  }

  signalDetected(): void {
    if (this.state === "disabled" || this.state === "resetting") return;
    this.cable.drop();
    this.timer.start(1);
  }

  signalLost(): void {
    this.bridge.affiliation = undefined;
    if (this.state === "holding" || this.state === "resetting") this.takeDown("empty");
  }

  linkUp(link: Link): void {
    this.timer.stop();
    this.state = "up";
    this.identify = link.protocol === "sas" ? parseIdentifyFrame(link.identify) : undefined;
    if (link.protocol === "sata" && link.port.role === "sata-device") this.bridge.linkUp(link.port, link.rate);
    else this.fabric.options.clock.defer(() => this.cable.send("NOTIFY_ENABLE_SPINUP"));
    this.lastAddress = this.identify?.sasAddress ?? this.bridge.address;
    this.attached = { sasAddress: this.lastAddress, phy: this.identify?.phyId ?? 0, sata: link.protocol === "sata" };
    this.changed();
  }

  linkDown(): void {
    this.attached = undefined;
    this.identify = undefined;
    this.bridge.linkDown();
    if (this.state !== "up") return;
    this.errors.syncLosses++;
    this.state = "empty";
    this.changed();
  }

  receivePrimitive(primitive: Primitive): void {
    if (primitive === "BROADCAST_CHANGE") this.fabric.broadcast(this);
  }

  open(request: OpenRequest): Port | OpenReject {
    return this.fabric.connect(request, this);
  }

  private takeDown(state: "empty" | "resetting" | "disabled"): void {
    this.state = state;
    this.cable.drop();
    this.changed();
  }

  private finishSignalling(): void {
    if (this.state !== "resetting" && this.cable.probe() === "sata") {
      this.state = "holding";
      this.changed();
    } else if (!this.train() && this.state !== "empty") {
      this.takeDown("empty");
    }
  }

  private train(): boolean {
    for (let tries = 0; tries < MAX_NEGOTIATIONS && this.cable.probe(); tries++) {
      if (this.cable.train()) return true;
      this.errors.resetProblems++;
    }
    this.cable.drop();
    return false;
  }
}
