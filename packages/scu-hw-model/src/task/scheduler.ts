import type { OpenReject, Port } from "@scil/sas-wire";
import { Fifo } from "@scil/sci-base";
import { Completion } from "../abi/completion-codes.js";
import { ScuEvent } from "../abi/event-codes.js";
import { TaskProtocol } from "../abi/task-context.js";
import type { Controller } from "../controller/controller.js";
import type { ControllerPhy } from "../phy/controller-phy.js";
import { exchangeSmp } from "../protocol/smp-engine.js";
import type { RemoteNode } from "../remote-node/remote-node.js";
import type { Task } from "./task.js";

/** The I_T nexus loss time that SAS recommends. */
const NEXUS_LOSS_MS = 2000;
const MIN_RETRY_MS = 1;
const MAX_RETRY_MS = 64;

const REJECT_CODES: Readonly<Record<Exclude<OpenReject, "retry" | "no-destination">, number>> = {
  "bad-destination": Completion.REJECT_BAD_DESTINATION,
  "wrong-destination": Completion.REJECT_WRONG_DESTINATION,
  "protocol-not-supported": Completion.REJECT_PROTOCOL_NOT_SUPPORTED,
  "connection-rate-not-supported": Completion.REJECT_RATE_NOT_SUPPORTED,
  "stp-resources-busy": Completion.REJECT_STP_RESOURCES_BUSY,
  "zone-violation": Completion.REJECT_ZONE_VIOLATION,
  "reserved-abandon-1": Completion.REJECT_RESERVED_ABANDON_1,
  "reserved-abandon-2": Completion.REJECT_RESERVED_ABANDON_2,
  "reserved-abandon-3": Completion.REJECT_RESERVED_ABANDON_3,
};

/** Chooses among the nodes that have work and may be sent it, and opens their connections. A node is listed once. */
export class Scheduler {
  private readonly ready = new Fifo<RemoteNode>();
  /** Nodes whose port is suspended or has no working phy. */
  private readonly parked = new Fifo<RemoteNode>();

  constructor(private readonly controller: Controller) {}

  /** Something has happened that may let the node be served. */
  consider(node: RemoteNode): void {
    if (node.listed || !node.nextTask) return;
    node.listed = true;
    this.ready.push(node);
    this.controller.wake();
  }

  portsChanged(): void {
    for (let node = this.parked.shift(); node; node = this.parked.shift()) {
      node.listed = false;
      this.consider(node);
    }
  }

  run(): void {
    while (!this.controller.outbox.congested) {
      const node = this.ready.shift();
      if (!node) return;
      this.serve(node);
    }
  }

  reset(): void {
    this.ready.extract();
    this.parked.extract();
  }

  private serve(node: RemoteNode): void {
    const { outbox, ports } = this.controller;
    for (let task = node.nextTask; task; task = node.nextTask) {
      const phy = outbox.congested ? undefined : ports.choosePhy(node.port);
      if (!phy) {
        (outbox.congested ? this.ready : this.parked).push(node);
        return;
      }
      this.send(node, task, phy);
    }
    node.listed = false;
  }

  private send(node: RemoteNode, task: Task, phy: ControllerPhy): void {
    const port = connect(node, task, phy);
    if (port === "connection-rate-not-supported" && node.lowerRate()) return;
    if (port === "retry" || port === "no-destination") {
      this.retryLater(node, task);
      return;
    }
    node.unreachableSinceMs = undefined;
    node.phy = phy.index;
    node.dequeue(task);
    task.state = "sent";
    const { controller } = this;
    if (typeof port === "string") controller.tasks.complete(task, REJECT_CODES[port]);
    else if (task.protocol === TaskProtocol.SSP && port.role === "ssp-target") node.ssp.send(task, port);
    else if (task.protocol === TaskProtocol.STP && port.role === "sata-device") node.stp.send(task, port);
    else if (task.protocol === TaskProtocol.SMP && port.role === "smp-target")
      exchangeSmp(controller, node, task, port);
    else controller.tasks.complete(task, Completion.REJECT_PROTOCOL_NOT_SUPPORTED);
  }

  /** Each wait is as long as all before it. A lost nexus keeps its tasks, and is left alone until it is resumed. */
  private retryLater(node: RemoteNode, task: Task): void {
    const { clock, tasks } = this.controller;
    node.unreachableSinceMs ??= clock.nowMs;
    const unreachableMs = clock.nowMs - node.unreachableSinceMs;
    if (unreachableMs < NEXUS_LOSS_MS) {
      node.retryTimer ??= clock.timer(() => this.consider(node));
      node.retryTimer.start(Math.min(Math.max(unreachableMs, MIN_RETRY_MS), MAX_RETRY_MS));
    } else if (node.hasNexusTimer) {
      node.nexusLost = true;
      node.report(ScuEvent.NEXUS_TIMEOUT);
    } else {
      node.unreachableSinceMs = undefined;
      tasks.complete(task, Completion.OPEN_FAILED);
    }
  }
}

function connect(node: RemoteNode, task: Task, { cable }: ControllerPhy): Port | OpenReject {
  const { link } = cable;
  if (link?.protocol === "sata") return link.port;
  if (task.protocol === TaskProtocol.SSP) return cable.open(node.openRequest("ssp"));
  return cable.open(node.openRequest(task.protocol === TaskProtocol.STP ? "stp" : "smp"));
}
