import type { LinkRate, SasAddress } from "@scil/sas-wire";
import { StateMachine, type Status } from "@scil/sci-base";
import type { CoreController } from "../controller/controller.js";
import { NodeHardware } from "../hardware/node-hardware.js";
import { TaskFormat } from "../hardware/task-format.js";
import type { CorePort } from "../port/port.js";
import { RemoteNode } from "../remote-node/remote-node.js";
import type { CoreRequest, RequestListener } from "../request/request.js";
import { AbortPath } from "./abort-path.js";
import { type DeviceEvents, type DeviceState, deviceStates } from "./states.js";
import type { StpReadyState } from "./stp-states.js";

/** What the silicon must know to reach a device. */
export interface DeviceDescription {
  /** Its subject in the log. */
  readonly name: string;
  readonly port: CorePort;
  readonly protocol: "ssp" | "stp" | "smp";
  readonly sasAddress: SasAddress;
  readonly rate: LinkRate;
  /** The number of phys in its link. */
  readonly width: number;
  /** Cabled to the controller, and not to an expander. */
  readonly direct: boolean;
}

/** SATA behind an expander takes three slots of the remote node table. */
export function needsTriple({ protocol, direct }: DeviceDescription): boolean {
  return protocol === "stp" && !direct;
}

/** Why a device takes no I/O until the layer above has done something about it. */
export type NotReadyReason = "NCQ_ERROR" | "RESET_REQUIRED";

/** What a device tells the layer above. */
export interface DeviceListener {
  started(): void;
  /** An I/O that was refused may be offered again. */
  ready(): void;
  /** Terminate its requests, and then start a task: a read of the NCQ error log, or a reset. */
  notReady(reason: NotReadyReason): void;
  /** All its requests have ended, and the device cannot be started again. */
  stopped(): void;
}

/** A target as the core sees it: a remote node context, and the rules for what may be sent to it. */
export class CoreDevice {
  readonly name: string;
  /** @internal */
  readonly machine: StateMachine<CoreDevice, DeviceState, DeviceEvents, StpReadyState>;
  /** @internal */
  readonly node: RemoteNode;
  /** @internal */
  readonly abortPath: AbortPath;
  /** @internal */
  readonly taskFormat: TaskFormat;
  /** @internal */
  requestCount = 0;
  /** @internal */
  announcedReason: NotReadyReason | undefined = undefined;
  /** @internal The one request of a device that can have only one. Frames from the device are for it. */
  workingRequest: CoreRequest | undefined = undefined;

  /** @internal */
  constructor(
    /** @internal */
    readonly controller: CoreController,
    readonly description: DeviceDescription,
    nodeIndex: number,
    /** @internal */
    readonly listener: DeviceListener,
  ) {
    const { log } = controller.platform;
    const isTriple = needsTriple(description);
    const commands = new NodeHardware(controller.hardware, description, nodeIndex, isTriple);
    this.name = description.name;
    this.machine = new StateMachine<CoreDevice, DeviceState, DeviceEvents, StpReadyState>(deviceStates, this, log);
    this.node = new RemoteNode(this.name, nodeIndex, isTriple, commands, this, log);
    this.taskFormat = new TaskFormat(description, nodeIndex);
    this.abortPath = new AbortPath(this);
  }

  /** What the listener last heard by `notReady`, for as long as it holds. */
  get notReadyReason(): NotReadyReason | undefined {
    return this.announcedReason;
  }

  /** Posts its remote node context. The listener hears `started`, and then `ready`. */
  start(): Status {
    return this.machine.on.start(this);
  }

  /** Terminates its requests, and gives up its remote node context. */
  stop(): Status {
    return this.machine.on.stop(this);
  }

  /** Returns undefined when every tag is in use. Construct the request, start it on this device, and release it. */
  takeRequest(listener: RequestListener): CoreRequest | undefined {
    return this.controller.requests.take(this, listener);
  }

  /** INVALID_STATE means not now: the listener hears `ready`, or one of its requests ends, when that may have changed. */
  startIo(request: CoreRequest): Status {
    return this.machine.on.startIo(this, request);
  }

  /** Starts a request that may pass where I/O is refused: task management, or a step of recovery. */
  startTask(request: CoreRequest): Status {
    return this.machine.on.startTask(this, request);
  }

  /**
   * Takes one request, or all, back from the silicon: each ends as TERMINATED unless it ends by itself first. A SATA
   * device loses all either way. `done` is not called if the device stops meanwhile.
   */
  terminate(request: CoreRequest | undefined, done: () => void): Status {
    return this.machine.on.terminate(this, this.description.protocol === "stp" ? undefined : request?.tag, done);
  }

  /** Refuses all requests while the device's link is reset, until `resetComplete`. */
  reset(): Status {
    return this.machine.on.reset(this);
  }

  /** Ends what `reset` began. */
  resetComplete(): Status {
    return this.machine.on.resetComplete(this);
  }

  /** Refuses I/O until a task has succeeded, for a device that is known to be confused. */
  requireReset(): void {
    this.machine.on.requireReset(this);
  }

  /** @internal */
  requests(): CoreRequest[] {
    return this.requestCount === 0 ? [] : this.controller.requests.startedOn(this);
  }

  /** @internal */
  get mayLaunch(): boolean {
    return this.node.isReady && this.abortPath.isIdle;
  }

  /** @internal */
  resumeIfSuspended(): void {
    if (!this.node.isReady && this.abortPath.isIdle) this.node.resume();
  }

  /** @internal */
  launch(request: CoreRequest): Status {
    const status = request.machine.on.start(request);
    if (status === "SUCCESS") this.requestCount++;
    return status;
  }

  /** @internal */
  requestEnded(request: CoreRequest): void {
    this.requestCount--;
    this.machine.on.requestEnded(this, request);
    request.listener.requestEnded(request);
    // These may report that the device has drained, which must not be heard before the last request's own end.
    this.abortPath.machine.on.requestEnded(this.abortPath);
    this.machine.on.drained(this);
  }

  /** @internal */
  becomeNotReady(reason: NotReadyReason): void {
    if (this.announcedReason === reason) return;
    this.announcedReason = reason;
    this.listener.notReady(reason);
  }

  /** @internal */
  nodeReady(): void {
    this.machine.on.nodeReady(this);
    this.abortPath.machine.on.nodeReady(this.abortPath);
  }

  /** @internal */
  nodeSuspended(): void {
    if (this.abortPath.isIdle) this.machine.on.nodeSuspended(this);
    else this.abortPath.machine.on.nodeSuspended(this.abortPath);
  }

  /** @internal */
  nodeInvalidating(): void {
    for (const request of this.requests()) request.machine.on.abort(request);
  }

  /** @internal */
  nodeDestroyed(): void {
    this.machine.on.drained(this);
  }
}
