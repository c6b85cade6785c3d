import { type ControllerState, Pool, StateMachine, type Status } from "@scil/sci-base";
import { type ControllerConfiguration, CoreController, type CorePort, type Platform } from "@scil/scic-core";
import { Domain } from "../domain/domain.js";
import { INTERNAL_REQUEST_COUNT, InternalQueue } from "../request/internal-queue.js";
import { IoRequest } from "../request/io-request.js";
import type { FrameworkUser } from "../user.js";
import { type ControllerEvents, controllerStates } from "./states.js";

/** A controller as the OS-specific driver sees it. Its life is reset, initialize, start, and then stop or reset. */
export class Controller {
  readonly name: string;
  readonly machine: StateMachine<Controller, ControllerState, ControllerEvents>;
  readonly core: CoreController;
  /** One for each port. */
  readonly domains: readonly Domain[];
  readonly internal: InternalQueue;
  /** Every I/O request made so far, in use or not. */
  readonly ioRequests: IoRequest[] = [];
  /** From a suspend until the controller is ready again. */
  keepsDevices = false;
  ioPool: Pool<IoRequest> = this.createIoPool(0);

  constructor(
    readonly platform: Platform,
    readonly index: number,
    configuration: ControllerConfiguration,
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
    return !changing && this.core.linksSettled && this.domains.every((domain) => domain.isSettled);
  }

  /** Resets the silicon. Every request ends as TERMINATED, and every device is removed. */
  reset(): Status {
    return this.machine.on.reset(this);
  }

  initialize(): Status {
    return this.machine.on.initialize(this);
  }

  start(): Status {
    return this.machine.on.start(this);
  }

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

  handleInterrupt(): void {
    this.core.handleInterrupt();
  }

  /** Looks again for devices that were given up on. */
  rescan(): void {
    this.core.retryLinks();
    for (const domain of this.domains) {
      domain.forgetScans();
      domain.machine.on.portChanged(domain);
    }
  }

  /** @internal Leaves tags over for internal requests, so that recovery never waits for the I/O it is to rescue. */
  providePools(): void {
    if (this.ioPool.capacity === 0)
      this.ioPool = this.createIoPool(this.core.requests.capacity - INTERNAL_REQUEST_COUNT);
  }

  private createIoPool(capacity: number): Pool<IoRequest> {
    return new Pool(capacity, (index) => {
      const request = new IoRequest(this, index);
      this.ioRequests.push(request);
      return request;
    });
  }
}
