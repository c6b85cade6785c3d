import { describe, expect, test } from "vitest";
import { RemoteNode } from "./remote-node.js";

const PATHS = {
  INITIAL: [],
  POSTING: ["resume"],
  READY: ["resume", "posted"],
  AWAIT_SUSPENSION: ["resume", "posted", "suspend"],
  TX_SUSPENDED: ["resume", "posted", "TX"],
  TX_RX_SUSPENDED: ["resume", "posted", "TX_RX"],
  RESUMING: ["resume", "posted", "TX", "resume"],
  INVALIDATING: ["resume", "posted", "TX", "resume"],
};

/** A context in the given state. INVALIDATING is reached by resuming SATA behind an expander, so it is not final. */
function nodeIn(state, triple = state === "INVALIDATING") {
  const calls = [];
  const record = (name) => (argument) => calls.push(argument === undefined ? name : `${name} ${argument}`);
  const recorders = (...names) => Object.fromEntries(names.map((name) => [name, record(name)]));
  const commands = recorders("post", "invalidate", "suspend", "resume", "claimHangDetection");
  const owner = recorders("nodeReady", "nodeSuspended", "nodeInvalidating", "nodeDestroyed");
  const node = new RemoteNode("disk", 0, triple, commands, owner);
  const actions = {
    resume: () => node.resume(),
    destruct: () => node.destruct(),
    suspend: () => node.suspend("NORMAL"),
    suspendTx: () => node.suspend("NORMAL", "TX"),
    hardwareTx: () => node.suspend("HARDWARE", "TX"),
    linkHang: () => node.suspend("LINK_HANG"),
    io: () => node.machine.on.startIo(node),
    hold: () => Object.assign(node, { held: true }),
    release: () => Object.assign(node, { held: false }),
  };
  const play = (steps) => steps.map((step) => (actions[step] ?? (() => node.machine.on.event(node, step)))()).at(-1);
  play(PATHS[state]);
  expect(node.machine.state).toBe(state);
  calls.length = 0;
  return { node, calls, play };
}

const OK = "SUCCESS";
const NO = "INVALID_STATE";
const RESET = "RESET_REQUIRED";
const INVALIDATE = "invalidate, nodeInvalidating";

// State, steps, the last step's status, the state and destination afterwards, and what the silicon and the owner hear.
const TABLE = [
  ["INITIAL", "suspend", NO, "INITIAL", "UNSPECIFIED", ""],
  ["INITIAL", "resume", OK, "POSTING", "READY", "post"],
  ["INITIAL", "hold resume", OK, "INITIAL", "READY", ""],
  ["INITIAL", "destruct", OK, "INITIAL", "UNSPECIFIED", ""],
  ["INITIAL", "posted", NO, "INITIAL", "UNSPECIFIED", ""],
  ["INITIAL", "io", NO, "INITIAL", "UNSPECIFIED", ""],

  ["POSTING", "suspend", OK, "POSTING", "SUSPENDED", ""],
  ["POSTING", "resume", OK, "POSTING", "READY", ""],
  ["POSTING", "suspend resume", OK, "POSTING", "SUSPENDED_RESUME", ""],
  ["POSTING", "destruct", OK, "INVALIDATING", "FINAL", INVALIDATE],
  ["POSTING", "posted", OK, "READY", "UNSPECIFIED", "nodeReady"],
  ["POSTING", "io", NO, "POSTING", "READY", ""],

  ["RESUMING", "suspend", OK, "RESUMING", "SUSPENDED", ""],
  ["RESUMING", "resume", OK, "RESUMING", "READY", ""],
  ["RESUMING", "suspend resume", OK, "RESUMING", "SUSPENDED_RESUME", ""],
  ["RESUMING", "destruct", OK, "INVALIDATING", "FINAL", INVALIDATE],
  ["RESUMING", "resumed", OK, "READY", "UNSPECIFIED", "nodeReady"],
  ["RESUMING", "TX TX_RX", OK, "RESUMING", "READY", ""],
  ["RESUMING", "io", NO, "RESUMING", "READY", ""],

  ["INVALIDATING", "suspend", OK, "INVALIDATING", "SUSPENDED", ""],
  ["INVALIDATING", "destruct suspend", NO, "INVALIDATING", "FINAL", ""],
  ["INVALIDATING", "resume", OK, "INVALIDATING", "READY", ""],
  ["INVALIDATING", "suspend resume", OK, "INVALIDATING", "SUSPENDED_RESUME", ""],
  ["INVALIDATING", "destruct resume", OK, "INVALIDATING", "FINAL", ""],
  ["INVALIDATING", "invalidated", OK, "POSTING", "READY", "post"],
  ["INVALIDATING", "destruct invalidated", OK, "INITIAL", "FINAL", "nodeDestroyed"],
  ["INVALIDATING", "TX TX_RX", OK, "INVALIDATING", "READY", ""],
  ["INVALIDATING", "io", NO, "INVALIDATING", "READY", ""],

  ["READY", "suspend", OK, "AWAIT_SUSPENSION", "UNSPECIFIED", "suspend TX_RX"],
  ["READY", "hardwareTx", OK, "AWAIT_SUSPENSION", "UNSPECIFIED", ""],
  ["READY", "resume", NO, "READY", "UNSPECIFIED", ""],
  ["READY", "destruct", OK, "INVALIDATING", "FINAL", INVALIDATE],
  ["READY", "TX", OK, "TX_SUSPENDED", "UNSPECIFIED", "nodeSuspended"],
  ["READY", "TX_RX", OK, "TX_RX_SUSPENDED", "UNSPECIFIED", "nodeSuspended"],
  ["READY", "io", OK, "READY", "UNSPECIFIED", ""],

  ["AWAIT_SUSPENSION", "suspend suspendTx", OK, "AWAIT_SUSPENSION", "UNSPECIFIED", ""],
  ["READY", "hardwareTx suspendTx", OK, "AWAIT_SUSPENSION", "UNSPECIFIED", ""],
  ["READY", "hardwareTx suspend TX", OK, "AWAIT_SUSPENSION", "UNSPECIFIED", "suspend TX_RX"],
  ["AWAIT_SUSPENSION", "resume", OK, "AWAIT_SUSPENSION", "SUSPENDED_RESUME", ""],
  ["AWAIT_SUSPENSION", "resume TX_RX", OK, "RESUMING", "READY", "resume"],
  ["AWAIT_SUSPENSION", "destruct", OK, "AWAIT_SUSPENSION", "FINAL", ""],
  ["AWAIT_SUSPENSION", "destruct TX_RX", OK, "INVALIDATING", "FINAL", INVALIDATE],
  ["AWAIT_SUSPENSION", "TX", OK, "AWAIT_SUSPENSION", "UNSPECIFIED", ""],
  ["AWAIT_SUSPENSION", "TX_RX", OK, "TX_RX_SUSPENDED", "UNSPECIFIED", "nodeSuspended"],
  ["AWAIT_SUSPENSION", "io", RESET, "AWAIT_SUSPENSION", "UNSPECIFIED", ""],

  ["TX_SUSPENDED", "suspendTx", OK, "TX_SUSPENDED", "UNSPECIFIED", ""],
  ["TX_SUSPENDED", "suspend", OK, "AWAIT_SUSPENSION", "UNSPECIFIED", "suspend TX_RX"],
  ["TX_RX_SUSPENDED", "suspend", OK, "TX_RX_SUSPENDED", "UNSPECIFIED", ""],
  ["TX_RX_SUSPENDED", "suspendTx", OK, "AWAIT_SUSPENSION", "UNSPECIFIED", "suspend TX"],
  ...["TX_SUSPENDED", "TX_RX_SUSPENDED"].flatMap((state) => [
    [state, "resume", OK, "RESUMING", "READY", "resume"],
    [state, "hold resume", OK, state, "READY", ""],
    [state, "destruct", OK, "INVALIDATING", "FINAL", INVALIDATE],
    [state, "TX_RX", NO, state, "UNSPECIFIED", ""],
    [state, "io", RESET, state, "UNSPECIFIED", ""],
  ]),
];

describe("the transition table", () => {
  test.each(TABLE)("in %s, %s gives %s and leaves it in %s for %s", (from, steps, status, to, destination, heard) => {
    const { node, calls, play } = nodeIn(from);
    expect(play(steps.split(" "))).toBe(status);
    expect([node.machine.state, node.destination, calls.join(", ")]).toEqual([to, destination, heard]);
  });
});

test.each(["TX_SUSPENDED", "TX_RX_SUSPENDED"])("SATA behind an expander leaves %s by being posted anew", (state) => {
  const { calls, play } = nodeIn(state, true);
  play(["resume", "invalidated", "posted"]);
  expect(calls).toEqual(["invalidate", "nodeInvalidating", "post", "nodeReady"]);
});

test("a resume queued behind a suspension still happens, and the owner hears only of the last READY", () => {
  const { node, calls, play } = nodeIn("POSTING");
  play(["suspend", "resume", "posted", "TX_RX", "resumed"]);
  expect(calls).toEqual(["suspend TX_RX", "resume", "nodeReady"]);
  expect(node.isReady).toBe(true);
});

test("a hardware suspension queued behind a resume is posted, because no event would come by itself", () => {
  const { calls, play } = nodeIn("RESUMING");
  play(["hardwareTx", "resumed"]);
  expect(calls).toEqual(["suspend TX"]);
});

test("a software suspension drops a resume that the abort path held back", () => {
  const { node, play } = nodeIn("TX_SUSPENDED");
  play(["hold", "resume", "release", "suspend", "TX_RX"]);
  expect(node.machine.state).toBe("TX_RX_SUSPENDED");
});

test("link hang detection is on only while the suspension is awaited", () => {
  const { calls, play } = nodeIn("READY");
  play(["linkHang", "TX_RX"]);
  expect(calls).toEqual(["claimHangDetection 1", "suspend TX_RX", "claimHangDetection -1", "nodeSuspended"]);
});

test("an abort is safe only when TX/RX-suspended or invalidating", () => {
  expect(Object.keys(PATHS).filter((state) => nodeIn(state).node.isSafeToAbort)).toEqual([
    "TX_RX_SUSPENDED",
    "INVALIDATING",
  ]);
});
