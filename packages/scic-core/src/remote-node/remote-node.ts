import { StateMachine, type StateObserver, type Status } from "@scil/sci-base";
import type { Suspension } from "@scil/scu-hw-model/abi";
import { type NodeEvents, type NodeState, nodeStates } from "./states.js";

/** HARDWARE: the silicon has suspended by itself, and its event is on the way. LINK_HANG also guards against a stuck link. */
export type SuspensionReason = "HARDWARE" | "NORMAL" | "LINK_HANG";

/** Where the context should go once the operation in the silicon has ended. FINAL is never overridden. */
export type Destination = "UNSPECIFIED" | "READY" | "SUSPENDED" | "SUSPENDED_RESUME" | "FINAL";

/** The commands that act on one remote node context in the silicon. */
export interface NodeCommands {
  post(): void;
  invalidate(): void;
  suspend(type: Suspension): void;
  resume(): void;
  claimHangDetection(change: 1 | -1): void;
}

/** The device that a context describes. */
export interface NodeOwner {
  nodeReady(): void;
  /** Only for a suspension that lasts until someone resumes. */
  nodeSuspended(): void;
  /** Aborts may be posted now, and no task survives. */
  nodeInvalidating(): void;
  nodeDestroyed(): void;
}

/** A remote node context (RNC): the silicon's record of one device, and the switch on its traffic. */
export class RemoteNode {
  readonly machine: StateMachine<RemoteNode, NodeState, NodeEvents>;
  destination: Destination = "UNSPECIFIED";
  /** The suspension that is awaited, or queued behind another operation. */
  suspension: Suspension = "TX_RX";
  reason: SuspensionReason = "NORMAL";
  /** Set by the abort path: a resume is remembered but not carried out. */
  held = false;
  detectsLinkHang = false;

  constructor(
    readonly name: string,
    readonly index: number,
    /** SATA behind an expander: it takes three slots, and forgets its NCQ tags only by being posted anew. */
    readonly isTriple: boolean,
    readonly commands: NodeCommands,
    readonly owner: NodeOwner,
    observer?: StateObserver,
  ) {
    this.machine = new StateMachine<RemoteNode, NodeState, NodeEvents>(nodeStates, this, observer);
  }

  get isReady(): boolean {
    return this.machine.state === "READY";
  }

  /** The rule that keeps the silicon from locking up. */
  get isSafeToAbort(): boolean {
    return this.machine.state === "TX_RX_SUSPENDED" || this.machine.state === "INVALIDATING";
  }

  suspend(reason: SuspensionReason, type: Suspension = "TX_RX"): Status {
    return this.machine.on.suspend(this, reason, type);
  }

  resume(): Status {
    return this.machine.on.resume(this);
  }

  destruct(): Status {
    return this.machine.on.destruct(this);
  }

  headFor(destination: Destination): void {
    if (this.destination !== "FINAL") this.destination = destination;
  }
}
