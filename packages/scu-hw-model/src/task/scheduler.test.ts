import { expect, test } from "vitest";
import { Post } from "../abi/index.js";
import { DATA, FakeSasDevice, fillWith, Rig } from "../testing/rig.js";

function start() {
  const rig = new Rig();
  return { rig, disk: rig.attach(new FakeSasDevice()) };
}

test("commands to a node take time, and end in order", () => {
  const { rig } = start();
  for (const post of [0xc00003, 0xc40003, 0xc80003, 0x480003, 0x440003]) rig.smu(0, post);
  expect(rig.take(0)).toEqual([]);
  expect(rig.take()).toEqual(["event 4/20", "event 5/20", "event 6/00", "event 6/04", "event 6/03"]);
});

test.each([
  ["TX", Post.SUSPEND_TX, [2], false],
  ["TX/RX", Post.SUSPEND_TX_RX, [], true],
])("a %s-suspended node holds its work until it is resumed", (_, command, sent, rejects) => {
  const { rig, disk } = start();
  rig.node(command);
  rig.post(1);
  rig.post(2, { priority: 2 });
  rig.take();
  expect(disk.commands.map(({ tag }) => tag)).toEqual(sent);
  expect(disk.open() === "retry").toBe(rejects);
  rig.node(Post.RESUME);
  rig.take();
  expect(disk.commands.map(({ tag }) => tag)).toEqual([2, 1]);
});

test("a suspended port holds its work", () => {
  const { rig, disk } = start();
  rig.scu(0x1010, 3);
  rig.post(1);
  rig.take();
  expect(disk.commands).toHaveLength(0);
  rig.scu(0x1010, 2);
  rig.take();
  expect(disk.commands).toHaveLength(1);
});

test("BAD DESTINATION ends one task, then suspends the node with the rest unsent", () => {
  const { rig, disk } = start();
  disk.answer = "bad-destination";
  rig.post(1);
  rig.post(2);
  expect(rig.take(100)).toEqual(["task 1: 38", "event 4/00"]);
});

test("a rejected open is tried again with the same request", () => {
  const { rig, disk } = start();
  disk.answer = "retry";
  rig.post(1);
  rig.take(50);
  disk.answer = undefined;
  expect([rig.take(100), disk.commands.length, new Set(disk.opens).size]).toEqual([[], 1, 1]);
});

test("a destination that stays away for two seconds is a lost nexus, and the retries stop", () => {
  const { rig, disk } = start();
  disk.answer = "no-destination";
  rig.post(1);
  expect(rig.take(1990)).toEqual([]);
  expect([rig.take(100), rig.clock.runningTimers]).toEqual([["event 7/02"], 0]);
});

test("a task for an invalid node fails", () => {
  const rig = new Rig();
  rig.post(1);
  expect(rig.take()).toEqual(["task 1: 3c"]);
});

test("a task aborted under TX/RX suspension never touches its buffer again", () => {
  const { rig, disk } = start();
  rig.post(1, { elements: [[DATA, 4]] });
  rig.take();
  rig.node(Post.SUSPEND_TX_RX);
  rig.take();
  rig.abort(1);
  rig.node(Post.RESUME);
  expect(rig.take(100)).toEqual(["task 1: 30", "event 6/00"]);
  expect([disk.connect().dataIn(1, 0, 4, fillWith(9)), rig.bytes[DATA], rig.problems]).toEqual(["refused", 0, []]);
});

test.each([
  ["without a suspension", [], 0, "not suspended"],
  ["under TX suspension", [Post.SUSPEND_TX], 2, "only TX-suspended"],
  ["before the suspension has taken effect", [Post.SUSPEND_TX_RX], 0, "not suspended"],
])("aborting %s locks the controller up until it is reset", (_, commands, waitMs, reason) => {
  const { rig, disk } = start();
  rig.post(1);
  rig.take();
  for (const command of commands) rig.node(command);
  rig.take(waitMs);
  rig.abort(1);
  expect(rig.take(100)).not.toContain("task 1: 30");
  expect(rig.chip.lockUp).toContain(`task 1 was aborted while remote node 3 was ${reason}`);
  expect(rig.problems).toEqual([`locked up: ${rig.chip.lockUp}`]);
  rig.node(Post.RESUME);
  rig.post(2);
  expect([rig.take(), disk.commands.length]).toEqual([[], 1]);

  rig.initialize();
  disk.phy.unplug();
  rig.attach(disk);
  rig.post(2);
  rig.take();
  expect([rig.chip.lockUp, disk.commands.length]).toEqual([undefined, 2]);
});

test("an abort that comes just before its node's invalidation is legal", () => {
  const { rig } = start();
  rig.post(1);
  rig.take();
  rig.abort(1);
  rig.take(1);
  rig.node(Post.INVALIDATE_NODE);
  expect([rig.take(100), rig.chip.lockUp]).toEqual([["task 1: 30", "event 6/04"], undefined]);
});

test("a dummy task on a suspended node can be posted and aborted freely", () => {
  const { rig, disk } = start();
  rig.node(Post.SUSPEND_TX_RX);
  rig.take();
  for (let count = 0; count < 2; count++) {
    rig.post(0);
    rig.abort(0);
  }
  rig.abort(0);
  expect([rig.take(100), rig.problems, disk.commands]).toEqual([Array(3).fill("task 0: 30"), [], []]);
});
