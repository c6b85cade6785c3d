import type { StateSet, Status } from "@scil/sci-base";
import type { Suspension } from "@scil/scu-hw-model/abi";
import type { NodeEvent } from "../hardware/notifications.js";
import type { RemoteNode, SuspensionReason } from "./remote-node.js";

export type NodeState =
  | "INITIAL"
  | "POSTING"
  | "INVALIDATING"
  | "RESUMING"
  | "READY"
  | "AWAIT_SUSPENSION"
  | "TX_SUSPENDED"
  | "TX_RX_SUSPENDED";

export interface NodeEvents {
  suspend(node: RemoteNode, reason: SuspensionReason, type: Suspension): Status;
  resume(node: RemoteNode): Status;
  destruct(node: RemoteNode): Status;
  event(node: RemoteNode, event: NodeEvent): Status;
  startIo(node: RemoteNode): Status;
}

function queueSuspension(node: RemoteNode, reason: SuspensionReason, type: Suspension): Status {
  if (node.destination === "FINAL") return "INVALID_STATE";
  // The operation under way wipes out a suspension that the silicon made, so no event would come without a post.
  node.reason = reason === "HARDWARE" ? "NORMAL" : reason;
  node.suspension = type;
  node.headFor("SUSPENDED");
  return "SUCCESS";
}

function queueResume(node: RemoteNode): Status {
  const suspendFirst = node.destination === "SUSPENDED" || node.destination === "SUSPENDED_RESUME";
  node.headFor(suspendFirst ? "SUSPENDED_RESUME" : "READY");
  return "SUCCESS";
}

function requestSuspension(node: RemoteNode, reason: SuspensionReason, type: Suspension): void {
  node.reason = reason;
  node.suspension = type;
  if (reason === "LINK_HANG" && !node.detectsLinkHang) {
    node.detectsLinkHang = true;
    node.commands.claimHangDetection(1);
  }
  if (reason !== "HARDWARE") node.commands.suspend(type);
}

function suspend(node: RemoteNode, reason: SuspensionReason, type: Suspension): Status {
  if (reason !== "HARDWARE") node.headFor("UNSPECIFIED");
  if (node.machine.state === `${type}_SUSPENDED`) return "SUCCESS";
  requestSuspension(node, reason, type);
  return node.machine.go("AWAIT_SUSPENSION");
}

function resume(node: RemoteNode): Status {
  node.headFor("READY");
  if (node.held) return "SUCCESS";
  return node.machine.go(node.isTriple || node.destination === "FINAL" ? "INVALIDATING" : "RESUMING");
}

function destruct(node: RemoteNode): Status {
  node.headFor("FINAL");
  return node.machine.go("INVALIDATING");
}

/** Waits for one event. A suspension that comes before it is older than the operation, and no longer holds. */
function awaiting(expected: NodeEvent, next: (node: RemoteNode) => NodeState): NodeEvents["event"] {
  return (node, event) => {
    if (event === expected) return node.machine.go(next(node));
    return event === "TX" || event === "TX_RX" ? "SUCCESS" : "INVALID_STATE";
  };
}

function enterSuspended(node: RemoteNode): void {
  const { destination } = node;
  const leaving = destination === "READY" || destination === "SUSPENDED_RESUME" || destination === "FINAL";
  if (leaving && !node.held) resume(node);
  else node.owner.nodeSuspended();
}

const resetRequired = (): Status => "RESET_REQUIRED";
const busyHandlers = { suspend: queueSuspension, resume: queueResume, destruct };
const suspendedHandlers = { suspend, resume, destruct, startIo: resetRequired };
const suspendedTargets = { RESUMING: "resume", INVALIDATING: "destruct, or resume of SATA behind an expander" };

export const nodeStates: StateSet<RemoteNode, NodeState, NodeEvents> = {
  name: "remote node context",
  initial: "INITIAL",
  states: {
    INITIAL: {
      to: { POSTING: "resume" },
      enter: (node) => node.owner.nodeDestroyed(),
      on: {
        destruct: (): Status => "SUCCESS",
        resume(node): Status {
          node.destination = "READY";
          return node.held ? "SUCCESS" : node.machine.go("POSTING");
        },
      },
    },
    POSTING: {
      to: { READY: "post complete", INVALIDATING: "destruct" },
      enter: (node) => node.commands.post(),
      on: {
        ...busyHandlers,
        event: (node, event) => (event === "posted" ? node.machine.go("READY") : "INVALID_STATE"),
      },
    },
    RESUMING: {
      to: { READY: "resume complete", INVALIDATING: "destruct" },
      enter: (node) => node.commands.resume(),
      on: { ...busyHandlers, event: awaiting("resumed", () => "READY") },
    },
    INVALIDATING: {
      to: { INITIAL: "invalidate complete, for good", POSTING: "invalidate complete" },
      enter(node): void {
        node.commands.invalidate();
        node.owner.nodeInvalidating();
      },
      on: {
        ...busyHandlers,
        event: awaiting("invalidated", (node) => (node.destination === "FINAL" ? "INITIAL" : "POSTING")),
        destruct(node): Status {
          node.headFor("FINAL");
          return "SUCCESS";
        },
      },
    },
    READY: {
      to: {
        AWAIT_SUSPENSION: "suspend",
        TX_SUSPENDED: "unannounced TX event",
        TX_RX_SUSPENDED: "unannounced TX/RX event",
        INVALIDATING: "destruct",
      },
      enter(node): void {
        const { destination } = node;
        if (destination === "SUSPENDED" || destination === "SUSPENDED_RESUME") {
          // The destination stays, so that a resume which was queued behind the suspension still happens.
          requestSuspension(node, node.reason, node.suspension);
          node.machine.go("AWAIT_SUSPENSION");
          return;
        }
        node.headFor("UNSPECIFIED");
        node.owner.nodeReady();
      },
      on: {
        suspend,
        destruct,
        startIo: (): Status => "SUCCESS",
        event: (node, event) =>
          event === "TX" || event === "TX_RX" ? node.machine.go(`${event}_SUSPENDED`) : "INVALID_STATE",
      },
    },
    AWAIT_SUSPENSION: {
      to: { TX_SUSPENDED: "TX event", TX_RX_SUSPENDED: "TX/RX event" },
      exit(node): void {
        if (node.detectsLinkHang) node.commands.claimHangDetection(-1);
        node.detectsLinkHang = false;
      },
      on: {
        startIo: resetRequired,
        suspend(node, reason, type): Status {
          if (node.suspension === "TX" && type === "TX_RX") requestSuspension(node, reason, type);
          return "SUCCESS";
        },
        resume(node): Status {
          node.headFor("SUSPENDED_RESUME");
          return "SUCCESS";
        },
        destruct(node): Status {
          node.headFor("FINAL");
          return "SUCCESS";
        },
        event(node, event): Status {
          if (event === node.suspension) return node.machine.go(`${event}_SUSPENDED`);
          return event === "TX" || event === "TX_RX" ? "SUCCESS" : "INVALID_STATE";
        },
      },
    },
    TX_SUSPENDED: {
      to: { ...suspendedTargets, AWAIT_SUSPENSION: "suspend TX/RX" },
      enter: enterSuspended,
      on: suspendedHandlers,
    },
    TX_RX_SUSPENDED: {
      to: { ...suspendedTargets, AWAIT_SUSPENSION: "suspend TX" },
      enter: enterSuspended,
      on: suspendedHandlers,
    },
  },
};
