import { type LinkRate, type Manufacturer, type SasAddress, SMP_MAX_FRAME_BYTES } from "@scil/sas-wire";
import { StateMachine, type Status } from "@scil/sci-base";
import type { CoreDevice } from "@scil/scic-core";
import type { Controller } from "../controller/controller.js";
import type { Domain } from "../domain/domain.js";
import type { Io, IoRequest } from "../request/io-request.js";
import { type Task, TaskRequest } from "../request/task-request.js";
import { exchangeSmp } from "../smp/activity.js";
import { ExpanderRecord } from "../smp/expander-record.js";
import type { TargetReset } from "../smp/target-reset.js";
import type { ReadyState } from "./ready-states.js";
import { SatiBinding } from "./sati-binding.js";
import type { StartingState } from "./starting-states.js";
import { type DeviceEvents, type DeviceState, deviceStates } from "./states.js";

const MAX_USER_SMP_REQUESTS = 256;

/** Where discovery found a device. */
export interface Placement {
  readonly protocol: "ssp" | "stp" | "smp";
  readonly sasAddress: SasAddress;
  readonly rate: LinkRate;
  /** The number of phys in its link. */
  readonly width: number;
  /** The expander that it is cabled to, or undefined for the controller. */
  readonly parent: RemoteDevice | undefined;
  /** The lowest of the parent's phys that lead to it. */
  readonly phy: number;
}

/** A target that discovery has found. */
export class RemoteDevice {
  /** Its subject in the log. */
  readonly name: string;
  readonly controller: Controller;
  readonly sasAddress: SasAddress;
  /** @internal */
  readonly machine: StateMachine<RemoteDevice, DeviceState, DeviceEvents, StartingState | ReadyState>;
  /** @internal Present for a SATA device. */
  readonly sati: SatiBinding | undefined;
  /** @internal Present for an expander. */
  readonly expander: ExpanderRecord | undefined;
  /** @internal The change count of its expander's phy, when the device was last known to be the one there. */
  phyChangeCount: number | undefined = undefined;
  /** @internal Present while its expander's phy is being reset. */
  linkReset: TargetReset | undefined = undefined;
  /** @internal Made anew at each start. */
  core: CoreDevice | undefined = undefined;
  /** @internal */
  task: TaskRequest | undefined = undefined;
  /** @internal Discovery no longer finds it, so its next stop is its last. */
  removed = false;
  /** @internal */
  lastSighting: Placement;

  /** @internal */
  constructor(
    readonly domain: Domain,
    placement: Placement,
  ) {
    this.lastSighting = placement;
    this.name = placement.sasAddress;
    this.controller = domain.controller;
    this.sasAddress = placement.sasAddress;
    this.machine = new StateMachine<RemoteDevice, DeviceState, DeviceEvents, StartingState | ReadyState>(
      deviceStates,
      this,
      this.controller.platform.log,
    );
    this.expander = placement.protocol === "smp" ? new ExpanderRecord() : undefined;
    this.sati = placement.protocol === "stp" ? new SatiBinding(this) : undefined;
  }

  /** Discovery keeps it up to date. */
  get placement(): Placement {
    return this.lastSighting;
  }

  /** An expander takes `startSmp`, and no I/O or task. */
  get isExpander(): boolean {
    return this.expander !== undefined;
  }

  /** What an expander says it is. Discovery asks after `deviceStarted`. */
  get manufacturer(): Manufacturer | undefined {
    return this.expander?.manufacturer;
  }

  /** Whether it refuses I/O until a task request has succeeded. */
  get needsReset(): boolean {
    return this.machine.subState === "SUSPENDED";
  }

  /**
   * Starts a SCSI command, which then ends exactly once and never inside this call. It is refused with
   * INSUFFICIENT_RESOURCES until another I/O of the controller ends, with INVALID_STATE until `deviceReady`, and with
   * RESET_REQUIRED until a task has succeeded.
   */
  startIo(io: Io): Status {
    return this.expander ? "UNSUPPORTED" : this.machine.on.startIo(this, io);
  }

  /** Starts a task request. A device runs one at a time, and takes no I/O meanwhile. */
  startTask(task: Task): Status {
    if (this.expander) return "UNSUPPORTED";
    return this.task ? "INVALID_STATE" : this.machine.on.startTask(this, new TaskRequest(this, task));
  }

  /** Sends an expander an SMP request, without its CRC, once. `done` gets the response, or undefined if none came. */
  startSmp(frame: Uint8Array, done: (response: Uint8Array | undefined) => void): Status {
    const record = this.expander;
    if (!record || frame.length % 4 !== 0 || frame.length === 0 || frame.length > SMP_MAX_FRAME_BYTES)
      return "UNSUPPORTED";
    if (this.machine.state !== "READY") return "INVALID_STATE";
    if (record.userRequests >= MAX_USER_SMP_REQUESTS) return "INSUFFICIENT_RESOURCES";
    record.userRequests++;
    exchangeSmp(this, frame.slice(), (response) => {
      record.userRequests--;
      done(response);
    });
    return "SUCCESS";
  }

  /** @internal */
  ioRequests(): IoRequest[] {
    return this.controller.ioRequests.filter((request) => request.device === this);
  }

  /** @internal Returns false when the controller has no remote node context to spare. */
  createCoreDevice(): boolean {
    const { parent, protocol, sasAddress, rate, width } = this.placement;
    this.core = this.controller.core.createDevice(
      { name: this.name, port: this.domain.port, protocol, sasAddress, rate, width, direct: !parent },
      {
        started: () => this.machine.on.coreStarted(this),
        ready: () => this.machine.on.coreReady(this),
        notReady: (reason) => this.machine.on.coreNotReady(this, reason),
        stopped: () => this.machine.on.coreStopped(this),
      },
    );
    return this.core !== undefined;
  }
}
