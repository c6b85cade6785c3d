import { parseSense, setBe32, toHex } from "@scil/sas-wire";
import { expect, test } from "vitest";
import { Target } from "./target.js";

const GOOD = { delivery: "completed", status: 0, sense: new Uint8Array(0), transferredBytes: 0 };
const READY = [0, 0, 0, 0, 0, 0];
const READ = [0x28, 0, 0, 0, 0, 0, 0, 0, 0, 0];
const WRITE = [0x2a, 0, 0, 0, 0, 0, 0, 0, 0, 0];
const RESERVE_10 = [0x56, 0, 0, 0, 0, 0, 0, 0, 0, 0];
const [REGISTER, RESERVE, RELEASE, CLEAR, PREEMPT, PREEMPT_AND_ABORT] = [0, 1, 2, 3, 4, 5];

function rig(submit = (task) => queueMicrotask(() => task.done(GOOD))) {
  const aborted = [];
  const target = new Target("disk", { submit, abort: (task) => aborted.push(task) });
  const attach = (name) => {
    const nexus = target.attach({
      initiatorName: `iqn.2026-12.test:${name}`,
      isid: Uint8Array.of(0x80, 0, 0, 0, 0, 1),
    });
    /** "good", "conflict", or the sense code. */
    const send = (cdb, direction = "none", data = new Uint8Array(0)) =>
      new Promise((resolve) => {
        const done = ({ status, sense }) => {
          const found = parseSense(sense);
          resolve(found ? toHex(Uint8Array.of(found.asc, found.ascq), "/") : { 0: "good", 24: "conflict" }[status]);
        };
        nexus.submit({ cdb: Uint8Array.from(cdb), direction, data, done });
      });
    const out = (action, key, actionKey = 0, type = 0, flags = 0) => {
      const data = new Uint8Array(24);
      setBe32(data, 4, key);
      setBe32(data, 12, actionKey);
      data[20] = flags;
      return send([0x5f, action, type, 0, 0, 0, 0, 0, 24, 0], "out", data);
    };
    return { nexus, send, out };
  };
  const registered = async (...keys) => {
    const all = keys.map((_, index) => attach(index));
    for (const [index, { out }] of all.entries()) expect(await out(REGISTER, 0, keys[index])).toBe("good");
    return all;
  };
  return { attach, registered, aborted };
}

test("PREEMPT AND ABORT ends only after its victim's write has, and fences the victim", async () => {
  const held = [];
  const { registered, aborted } = rig((task) => held.push(task));
  const [victim, winner] = await registered(1, 2);
  await victim.out(RESERVE, 1, 0, 5);
  void victim.send(WRITE);
  const preempted = winner.out(PREEMPT_AND_ABORT, 2, 1, 5);
  expect(await Promise.race([preempted, new Promise((resolve) => setImmediate(resolve, "waiting"))])).toBe("waiting");
  expect(aborted).toEqual([held[0]]);
  held[0].done({ ...GOOD, delivery: "aborted" });
  expect([await preempted, await victim.send(WRITE), await victim.send(WRITE)]).toEqual(["good", "2a/05", "conflict"]);
});

test("a persistent reservation outlasts its session and a reset, and RESERVE outlasts neither", async () => {
  const { attach, registered } = rig();
  const [first, other] = [attach("first"), attach("other")];
  await first.send(RESERVE_10);
  expect([await other.send(READ), await first.out(REGISTER, 0, 1)]).toEqual(["conflict", "conflict"]);
  first.nexus.detach();
  expect(await other.send(RESERVE_10)).toBe("good");
  await new Promise((resolve) => other.nexus.resetTarget(false, resolve));

  const [holder] = await registered(1);
  await holder.out(RESERVE, 1, 0, 3);
  holder.nexus.detach();
  const back = attach(0);
  expect([await back.send(WRITE), await back.send(WRITE)]).toEqual(["29/07", "good"]);
  await new Promise((resolve) => other.nexus.resetTarget(true, resolve));
  expect([await other.send(READ), await other.send(READ), await other.send(READY)]).toEqual([
    "29/02",
    "conflict",
    "good",
  ]);
});

test("the other registrants hear of a release, a change of type and a clear", async () => {
  const [a, b, c] = await rig().registered(1, 2, 3);
  await a.out(RESERVE, 1, 0, 7);
  expect(await b.out(RELEASE, 2, 0, 8)).toBe("26/04");
  await b.out(RELEASE, 2, 0, 7);
  expect([await a.send(READY), await b.send(READY), await c.send(READY)]).toEqual(["2a/04", "good", "2a/04"]);
  await a.out(RESERVE, 1, 0, 1);
  expect([await b.out(PREEMPT, 2, 0, 3), await b.out(PREEMPT, 2, 9, 3)]).toEqual(["26/00", "conflict"]);
  await b.out(PREEMPT, 2, 1, 3);
  expect(await c.send(READY)).toBe("2a/04");
  await b.out(CLEAR, 2);
  expect([await c.send(WRITE), await c.send(WRITE)]).toEqual(["2a/03", "good"]);
});

test("a 65th registration is refused, and so is one that asks to outlast power loss", async () => {
  const { attach, registered } = rig();
  const [first] = await registered(...Array.from({ length: 64 }, (_, index) => index + 1));
  expect(await attach("late").out(REGISTER, 0, 99)).toBe("55/04");
  expect([await first.out(REGISTER, 1, 7, 0, 1), await first.out(REGISTER, 1, 7)]).toEqual(["26/00", "good"]);
});

test("MODE SELECT is news to the other initiators only", async () => {
  const { attach } = rig();
  const [a, b] = [attach("a"), attach("b")];
  await a.send([0x15, 0x10, 0, 0, 4, 0], "out", new Uint8Array(4));
  expect([await a.send(READY), await b.send(READY), await b.send(READY)]).toEqual(["good", "2a/01", "good"]);
});

test("the list of commands gains the reservation commands once, and is cut to the allocation length", async () => {
  const { attach } = rig((task) => {
    task.data.set([0, 0, 0, 16, 0x16, 0, 0, 0, 0, 0, 0, 6, 0x00, 0, 0, 0, 0, 0, 0, 6]);
    queueMicrotask(() => task.done({ ...GOOD, transferredBytes: 20 }));
  });
  const list = new Uint8Array(32);
  await attach("a").send([0xa3, 0x0c, 0, 0, 0, 0, 0, 0, 0, 24, 0, 0], "in", list);
  expect([list[3] / 8, list[4], list[12], list[20], list[28]]).toEqual([16, 0x00, 0x16, 0x17, 0]);
});

test("an abort of REPORT SUPPORTED OPERATION CODES reaches the wider command that was sent in its place", () => {
  const submitted = [];
  const { attach, aborted } = rig((task) => submitted.push(task));
  const { nexus } = attach("a");
  const cdb = Uint8Array.of(0xa3, 0x0c, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0);
  const task = { cdb, direction: "in", data: new Uint8Array(512), done() {} } as const;
  nexus.submit(task);
  nexus.abort(task);
  expect(aborted).toHaveLength(1);
  expect(aborted[0]).toBe(submitted[0]);
});
