import { type ControllerState, StateMachine, type Status, type Timer } from "@scil/sci-base";
import { PHY_COUNT, PORT_COUNT } from "@scil/scu-hw-model/abi";
import { ControllerHardware } from "../hardware/controller-hardware.js";
import type { Frame, LinkEvent, NodeEvent } from "../hardware/notifications.js";
import { CorePhy } from "../phy/phy.js";
import type { Platform } from "../platform.js";
import { CorePort } from "../port/port.js";
import { AutomaticPorts, ManualPorts, type PortPolicy } from "../port/port-policy.js";
import {
  CoreDevice,
  type DeviceDescription,
  type DeviceListener,
  needsTriple,
} from "../remote-device/remote-device.js";
import { RemoteNodeTable } from "../remote-node/remote-node-table.js";
import { RequestTable } from "../request/request-table.js";
import { type ControllerConfiguration, checkConfiguration } from "./configuration.js";
import { PhyStarter } from "./phy-starter.js";
import { SpinUpControl } from "./spin-up.js";
import { type ControllerEvents, controllerStates } from "./states.js";

/** What a controller tells the layer above. */
export interface ControllerListener {
  /** The links that were there have come up, or have had their time. */
  started(): void;
  stopped(): void;
  /** Only a reset brings it back. */
  failed(): void;
  /** The port has its first link, and `attached` says to what. */
  portReady(port: CorePort): void;
  /** The port has no link left. */
  portLost(port: CorePort): void;
  /** A phy joined or left the port, or BROADCAST (CHANGE) arrived. */
  portChanged(port: CorePort): void;
  /** The end of a pass over the completion queue. */
  completionsHandled(): void;
}

/** One of the two controllers of a C600: four phys, four ports, and the devices and requests behind them. */
export class CoreController {
  readonly name: string;
  /** @internal */
  readonly machine: StateMachine<CoreController, ControllerState, ControllerEvents>;
  /** @internal */
  readonly hardware: ControllerHardware;
  /** @internal */
  readonly phys: readonly CorePhy[];
  readonly ports: readonly CorePort[];
  /** @internal */
  readonly requests: RequestTable;
  /** @internal By remote node index. */
  readonly devices = new Map<number, CoreDevice>();
  /** @internal */
  readonly spinUp: SpinUpControl;
  /** @internal */
  readonly timer: Timer;
  private readonly portPolicy: PortPolicy;
  private readonly phyStarter: PhyStarter;
  private nodeTable = new RemoteNodeTable(0);

  constructor(
    /** @internal */
    readonly platform: Platform,
    readonly index: number,
    /** @internal */
    readonly configuration: ControllerConfiguration,
    /** @internal */
    readonly listener: ControllerListener,
  ) {
    checkConfiguration(configuration);
    const { clock, log } = platform;
    const progress = (): void => this.machine.on.progress(this);
    this.name = `scu${index}`;
    this.machine = new StateMachine<CoreController, ControllerState, ControllerEvents>(controllerStates, this, log);
    this.hardware = new ControllerHardware(platform, index);
    this.phys = Array.from({ length: PHY_COUNT }, (_, phy) => new CorePhy(this, phy));
    this.ports = Array.from({ length: PORT_COUNT }, (_, port) => new CorePort(this, port));
    this.requests = new RequestTable(this);
    this.spinUp = new SpinUpControl(clock, configuration.spinUpGrants ?? 1, this.phys);
    this.timer = clock.timer(() => this.machine.on.timeout(this));
    this.portPolicy = configuration.ports
      ? new ManualPorts(this, configuration.ports)
      : new AutomaticPorts(this, progress);
    this.phyStarter = new PhyStarter(clock, progress);
  }

  get state(): ControllerState {
    return this.machine.state;
  }

  /** How many requests can be taken at once. It is 0 until the controller has been initialized. */
  get requestCapacity(): number {
    return this.hardware.taskCount;
  }

  /** The tags and remote node contexts in use, for finding leaks. */
  get usage(): { readonly tags: number; readonly nodes: number } {
    return { tags: this.requests.inUse, nodes: this.devices.size };
  }

  /** Whether no link is on its way up, and every link that is up has its port. */
  get isSettled(): boolean {
    return !this.phyStarter.busy && !this.portPolicy.busy && !this.phys.some((phy) => phy.isTraining);
  }

  /** Resets the silicon. Every request ends as TERMINATED, and every device stops. */
  reset(): Status {
    return this.machine.on.reset(this);
  }

  /** After `reset`: takes the silicon out of reset. FAILURE if it does not answer. */
  initialize(): Status {
    return this.machine.on.initialize(this);
  }

  /** After `initialize`: brings the links up. The listener hears `started`. */
  start(): Status {
    return this.machine.on.start(this);
  }

  /** Stops every device, and then the links. The listener hears `stopped`. */
  stop(): Status {
    return this.machine.on.stop(this);
  }

  /** Call this while the controller's interrupt is asserted, from outside any other call into the core. */
  handleInterrupt(): void {
    if (this.hardware.drainCompletions(this)) this.listener.completionsHandled();
  }

  /** Gives another chance to the links that were given up on. */
  rescan(): void {
    for (const phy of this.phys) phy.machine.on.retry(phy);
  }

  /** Returns undefined when the remote node table has no room. */
  createDevice(description: DeviceDescription, listener: DeviceListener): CoreDevice | undefined {
    const nodeIndex = this.nodeTable.allocate(needsTriple(description));
    if (nodeIndex === undefined) return undefined;
    const device = new CoreDevice(this, description, nodeIndex, listener);
    this.devices.set(nodeIndex, device);
    return device;
  }

  /** @internal */
  forgetDevice(device: CoreDevice): void {
    this.devices.delete(device.node.index);
    this.nodeTable.free(device.node.index, device.node.isTriple);
  }

  /** @internal */
  fail(reason: string): void {
    this.platform.log.write("problem", this.name, reason);
    this.machine.on.fail(this);
  }

  /** @internal */
  initializeHardware(): boolean {
    if (!this.hardware.initialize()) return false;
    this.nodeTable = new RemoteNodeTable(this.hardware.nodeCount);
    for (const phy of this.phys) phy.machine.on.initialize(phy);
    return true;
  }

  /** @internal */
  startLinks(): void {
    this.hardware.start();
    for (const port of this.ports) port.machine.on.start(port);
    this.phyStarter.start(this.phys.filter((phy) => this.portPolicy.uses(phy)));
  }

  /** @internal */
  stopLinks(): void {
    this.phyStarter.stop();
    for (const port of this.ports) port.machine.on.stop(port);
    for (const phy of this.phys) phy.machine.on.stop(phy);
    this.portPolicy.stop();
    this.spinUp.stop();
  }

  /** @internal */
  linkUp(phy: CorePhy): void {
    phy.port?.machine.on.linkReturned(phy.port, phy);
    if (!phy.port) this.portPolicy.place(phy);
    this.phyStarter.linkCameUp();
    this.machine.on.progress(this);
  }

  /** @internal */
  taskCompleted(taskIndex: number, code: number): void {
    const request = this.requests.at(taskIndex);
    request?.machine.on.completion(request, code);
  }

  /** @internal */
  linkEvent(phyIndex: number, event: LinkEvent): void {
    const phy = this.phys[phyIndex];
    if (event.kind === "speed") phy?.machine.on.speed(phy, event.protocol, event.rate);
    else phy?.machine.on[event.kind](phy);
  }

  /** @internal */
  nodeEvent(nodeIndex: number, event: NodeEvent | "nexusLost"): void {
    const device = this.devices.get(nodeIndex);
    if (event === "nexusLost") device?.machine.on.nexusLost(device);
    else device?.node.machine.on.event(device.node, event);
  }

  /** @internal */
  frameReceived(frame: Frame): void {
    if (frame.nodeIndex === undefined) {
      const phy = this.phys[frame.phyIndex];
      phy?.machine.on.frame(phy, frame);
      return;
    }
    const device = this.devices.get(frame.nodeIndex);
    device?.machine.on.frame(device, frame);
  }
}
