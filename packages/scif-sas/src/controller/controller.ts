import { type ControllerState, Pool, StateMachine, type Status } from "@scil/sci-base";
import { type ControllerConfiguration, CoreController, type CorePort, type Platform } from "@scil/scic-core";
import { Domain } from "../domain/domain.js";
import { INTERNAL_REQUEST_COUNT, InternalQueue } from "../request/internal-queue.js";
import { IoRequest } from "../request/io-request.js";
import type { FrameworkUser } from "../user.js";
import { type ControllerEvents, controllerStates } from "./states.js";

/** How much of a controller is in use. */
export interface ControllerUsage {
  /** I/O requests that have not ended. */
  readonly requests: number;
  /** Task contexts of the silicon, for I/O and for the framework's own requests. */
  readonly tags: number;
  /** Remote node contexts that belong to no device of a domain. */
  readonly orphanedNodes: number;
}

/** A controller as the OS-specific driver sees it. Its life is reset, initialize, start, and then stop or reset. */
export class Controller {
  readonly name: string;
  /** @internal */
  readonly machine: StateMachine<Controller, ControllerState, ControllerEvents>;
  /** @internal */
  readonly core: CoreController;
  /** One for each port. */
  readonly domains: readonly Domain[];
  /** @internal */
  readonly internal: InternalQueue;
  /** @internal Every I/O request made so far, in use or not. */
  readonly ioRequests: IoRequest[] = [];
  /** @internal From a suspend until the controller is ready again. */
  keepsDevices = false;
  /** @internal */
  ioPool: Pool<IoRequest> = this.createIoPool(0);

  /** @internal */
  constructor(
    /** @internal */
    readonly platform: Platform,
    readonly index: number,
    configuration: ControllerConfiguration,
    /** @internal */
    readonly user: FrameworkUser,
  ) {
    const toDomain =
      (event: "portReady" | "portLost" | "portChanged") =>
      (port: CorePort): void => {
        const domain = this.domains[port.index];
        domain?.machine.on[event](domain);
      };
    this.core = new CoreController(platform, index, configuration, {
      started: () => this.machine.on.coreStarted(this),
      stopped: () => this.machine.on.coreStopped(this),
      failed: () => this.machine.on.coreFailed(this),
      portReady: toDomain("portReady"),
      portLost: toDomain("portLost"),
      portChanged: toDomain("portChanged"),
      completionsHandled: () => this.internal.scheduleStart(),
    });
    this.name = this.core.name;
    this.machine = new StateMachine<Controller, ControllerState, ControllerEvents>(
      controllerStates,
      this,
      platform.log,
    );
    this.domains = this.core.ports.map((port) => new Domain(this, port));
    this.internal = new InternalQueue(this);
  }

  get state(): ControllerState {
    return this.machine.state;
  }

  /** Whether nothing is coming up, going down or being discovered. */
  get isSettled(): boolean {
    const changing = this.state === "STARTING" || this.state === "STOPPING";
    return !changing && this.core.isSettled && this.domains.every((domain) => domain.isSettled);
  }

  /** What is in use, for finding leaks. All are 0 while no request is outstanding and the controller is settled. */
  get usage(): ControllerUsage {
    const { tags, nodes } = this.core.usage;
    const owners = this.domains.flatMap((domain) => [...domain.devices.values()]).filter(({ core }) => core);
    return { requests: this.ioPool.inUse, tags, orphanedNodes: nodes - owners.length };
  }

  /** Resets the silicon. Every request ends as TERMINATED, and every device is removed. */
  reset(): Status {
    return this.machine.on.reset(this);
  }

  /** After `reset`: takes the silicon out of reset. FAILURE if it does not answer. */
  initialize(): Status {
    return this.machine.on.initialize(this);
  }

  /** After `initialize`: brings the links up. Each one leads to `domainChanged`. */
  start(): Status {
    return this.machine.on.start(this);
  }

  /** Terminates all I/O, stops the devices and then the links, and calls `controllerStopped`. */
  stop(): Status {
    return this.machine.on.stop(this);
  }

  /** Stops, and then lets the silicon lose all its state. The devices stop too, but their objects stay valid. */
  suspend(): Status {
    if (this.state !== "STARTING" && this.state !== "READY") return "INVALID_STATE";
    this.keepsDevices = true;
    return this.stop();
  }

  /** Comes up as at first. Each device that discovery finds again is started, and the others are removed. */
  resume(): Status {
    if (!this.keepsDevices) return "INVALID_STATE";
    this.reset();
    return this.initialize() === "SUCCESS" ? this.start() : "FAILURE";
  }

  /** Call this while the controller's interrupt is asserted, from outside any other call into the framework. */
  handleInterrupt(): void {
    this.core.handleInterrupt();
  }

  /** Looks again for devices that were given up on. */
  rescan(): void {
    this.core.rescan();
    for (const domain of this.domains) {
      domain.forgetScans();
      domain.machine.on.portChanged(domain);
    }
  }

  /** @internal Leaves tags over for internal requests, so that recovery never waits for the I/O it is to rescue. */
  providePools(): void {
    if (this.ioPool.capacity === 0) this.ioPool = this.createIoPool(this.core.requestCapacity - INTERNAL_REQUEST_COUNT);
  }

  private createIoPool(capacity: number): Pool<IoRequest> {
    return new Pool(capacity, (index) => {
      const request = new IoRequest(this, index);
      this.ioRequests.push(request);
      return request;
    });
  }
}
