import { type LinkRate, NO_SAS_ADDRESS, type OpenRequest, type SasAddress } from "@scil/sas-wire";
import { Fifo, type Timer } from "@scil/sci-base";
import type { Suspension } from "../abi/completion-codes.js";
import { ScuEvent } from "../abi/event-codes.js";
import { TaskPriority } from "../abi/task-context.js";
import type { Controller } from "../controller/controller.js";
import { SspEngine } from "../protocol/ssp-engine.js";
import { StpEngine } from "../protocol/stp-engine.js";
import type { Task } from "../task/task.js";

/** The controller's own copy of a remote node context, with the tasks that wait to be sent to that node. */
export class RemoteNode {
  valid = false;
  suspension: Suspension | undefined = undefined;
  /** Commands that are posted for this node and have not yet taken effect. */
  pendingCommands = 0;
  pendingInvalidations = 0;
  port = 0;
  /** The phy of the latest connection. */
  phy = 0;
  address: SasAddress = NO_SAS_ADDRESS;
  rate: LinkRate = 1.5;
  /** The context names no valid rate, so connections take the highest that the path accepts. */
  seeksRate = false;
  hasNexusTimer = false;
  /** Whether the node is in one of the scheduler's lists. */
  listed = false;
  /** When the present run of failed connections began. */
  unreachableSinceMs: number | undefined = undefined;
  nexusLost = false;
  retryTimer: Timer | undefined = undefined;
  readonly ssp: SspEngine;
  readonly stp: StpEngine;
  private readonly urgent = new Fifo<Task>();
  private readonly ordinary = new Fifo<Task>();
  private request: OpenRequest | undefined = undefined;

  constructor(
    private readonly controller: Controller,
    readonly index: number,
  ) {
    this.ssp = new SspEngine(controller, this);
    this.stp = new StpEngine(controller, this);
  }

  /** Whether the node's frames and data are taken in. */
  get receives(): boolean {
    return this.valid && this.suspension !== "TX_RX" && this.controller.lockUp === undefined;
  }

  /** The task to send now, if the node's state allows one. */
  get nextTask(): Task | undefined {
    if (!this.receives || this.pendingCommands > 0 || this.nexusLost || this.retryTimer?.running) return undefined;
    return this.urgent.first ?? (this.suspension ? undefined : this.ordinary.first);
  }

  enqueue(task: Task): void {
    if (task.priority === TaskPriority.HEAD_OF_QUEUE) this.ordinary.unshift(task);
    else this.queueOf(task).push(task);
  }

  dequeue(task: Task): void {
    const queue = this.queueOf(task);
    if (queue.first === task) queue.shift();
    else removeFrom(queue, task);
  }

  openRequest(protocol: OpenRequest["protocol"]): OpenRequest {
    const source = this.controller.ports.address(this.port);
    if (this.request?.protocol !== protocol || this.request.source !== source) {
      this.request = { protocol, source, destination: this.address, rate: this.rate };
    }
    return this.request;
  }

  /** Returns whether there is a lower rate to try. */
  lowerRate(): boolean {
    if (!this.seeksRate || this.rate === 1.5) return false;
    this.rate = this.rate === 6 ? 3 : 1.5;
    this.request = undefined;
    return true;
  }

  /** A suspension never weakens: only a resume lifts one. */
  suspend(suspension: Suspension, by: "driver" | "hardware"): void {
    if (this.suspension !== "TX_RX") this.suspension = suspension;
    this.report(SUSPENSION_EVENTS[by][suspension]);
  }

  /** Forgets the suspension, and all that was learnt from connections. */
  refresh(): void {
    this.suspension = undefined;
    this.request = undefined;
    this.unreachableSinceMs = undefined;
    this.nexusLost = false;
    this.retryTimer?.stop();
  }

  report(event: number): void {
    this.controller.outbox.event(event, this.port, this.index);
  }

  private queueOf(task: Task): Fifo<Task> {
    return task.priority === TaskPriority.HIGH ? this.urgent : this.ordinary;
  }
}

const SUSPENSION_EVENTS = {
  driver: { TX: ScuEvent.DRIVER_SUSPENDED_TX, TX_RX: ScuEvent.DRIVER_SUSPENDED_TX_RX },
  hardware: { TX: ScuEvent.HARDWARE_SUSPENDED_TX, TX_RX: ScuEvent.HARDWARE_SUSPENDED_TX_RX },
} as const;

/** Apart from its caller, whose every call would otherwise pay for this closure. */
function removeFrom(queue: Fifo<Task>, task: Task): void {
  queue.extract((other) => other === task);
}
