import type { IdentifyFrame, LinkRate } from "@scil/sas-wire";
import { type PhyState, StateMachine, type Timer } from "@scil/sci-base";
import type { CoreController } from "../controller/controller.js";
import { PhyHardware } from "../hardware/phy-hardware.js";
import type { CorePort } from "../port/port.js";
import type { PhyStartingState } from "./starting-states.js";
import { type PhyEvents, phyStates } from "./states.js";

/** One of a controller's four links. */
export class CorePhy {
  readonly name: string;
  readonly machine: StateMachine<CorePhy, PhyState, PhyEvents, PhyStartingState>;
  readonly hardware: PhyHardware;
  readonly timer: Timer;
  port: CorePort | undefined = undefined;
  rate: LinkRate = 1.5;
  /** What the far end said of itself. A SATA device says nothing here. */
  identify: IdentifyFrame | undefined = undefined;
  /** How many times in a row a SATA device has let the link's bring-up time out. */
  sataTimeouts = 0;

  constructor(
    readonly controller: CoreController,
    readonly index: number,
  ) {
    this.name = `${controller.name}.phy${index}`;
    this.machine = new StateMachine<CorePhy, PhyState, PhyEvents, PhyStartingState>(
      phyStates,
      this,
      controller.platform.log,
    );
    this.hardware = new PhyHardware(controller.hardware.registers, index);
    this.timer = controller.platform.clock.timer(() => this.machine.on.timeout(this));
  }

  get isReady(): boolean {
    return this.machine.state === "READY";
  }

  /** Whether something has answered, and the link is still on its way up. */
  get isTraining(): boolean {
    const step = this.machine.subState;
    if (step === "AWAIT_OSSP_EN") return this.timer.running;
    return step !== undefined && step !== "GIVEN_UP";
  }

  leadsToSameDeviceAs(other: CorePhy): boolean {
    return this.identify !== undefined && this.identify.sasAddress === other.identify?.sasAddress;
  }
}
