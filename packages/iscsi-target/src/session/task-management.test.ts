import { expect, onTestFinished, test, vi } from "vitest";
import { RamUnit } from "../testing/ram-unit.js";
import { blockCdb, startRig } from "../testing/rig.js";

const ABORTED = { delivery: "aborted", status: 0, sense: new Uint8Array(0), transferredBytes: 0 } as const;

/** Gives its held commands back only when task management asks for them. */
class ManagedUnit extends RamUnit {
  readonly asked: string[] = [];
  succeeds = true;

  abort(task) {
    this.asked.push("ABORT_TASK");
    this.held.splice(this.held.indexOf(task), 1);
    queueMicrotask(() => task.done(ABORTED));
  }

  manage(taskFunction, done) {
    this.asked.push(taskFunction);
    queueMicrotask(() => {
      if (this.succeeds) for (const task of this.held.splice(0)) task.done(ABORTED);
      done(this.succeeds);
    });
  }
}

/** Each session has one read stuck in the unit. */
async function startStuck(sessions: number) {
  const unit = new ManagedUnit();
  const { connect, login } = await startRig({}, unit);
  const clients = await Promise.all(Array.from({ length: sessions }, () => login()));
  unit.isHolding = true;
  const [tag] = clients.map((client) => client.command(blockCdb("read", 0, 1), 0xc1, 512));
  await expect.poll(() => unit.held.length).toBe(sessions);
  const manage = (code) => clients[0].ask({ opcode: 0x02, immediate: true, flags: 0x80 | code, words: { 20: tag } });
  return { unit, clients, manage, connect };
}

test.each([
  [1, "ABORT_TASK"],
  [2, "ABORT_TASK_SET"],
  [4, "CLEAR_TASK_SET"],
  [5, "LOGICAL_UNIT_RESET"],
  [6, "LOGICAL_UNIT_RESET"],
  [7, "HARD_RESET"],
])("function %i reaches the unit as %s, and frees a stuck command", async (code, asked) => {
  const { unit, manage } = await startStuck(1);
  expect(await manage(code)).toMatchObject({ opcode: 0x22, code: 0, window: 128 });
  expect(unit.asked).toEqual([asked]);
});

test("ABORT TASK SET spares the commands of another session", async () => {
  const { unit, clients, manage } = await startStuck(2);
  expect((await manage(2)).code).toBe(0);
  unit.release();
  expect((await clients[1].result()).status).toBe(0);
});

test("a reset tells another session that its command was aborted", async () => {
  const { clients, manage } = await startStuck(2);
  expect((await manage(5)).code).toBe(0);
  expect((await clients[1].result()).sense[2]).toBe(0x0b);
});

test("a cold reset is answered, and then closes every connection to the target", async () => {
  const { clients, manage } = await startStuck(2);
  expect((await manage(7)).code).toBe(0);
  await Promise.all(clients.map(({ closed }) => closed));
});

test("a function that the unit fails is rejected", async () => {
  const { unit, manage } = await startStuck(1);
  unit.succeeds = false;
  expect(await manage(5)).toMatchObject({ opcode: 0x22, code: 255 });
});

test("a logout aborts a stuck command, and spares another session's", async () => {
  const { unit, clients } = await startStuck(2);
  expect(await clients[0].ask({ opcode: 0x06 })).toMatchObject({ opcode: 0x26, code: 0 });
  expect(unit.asked).toEqual(["ABORT_TASK"]);
  unit.release();
  expect((await clients[1].result()).status).toBe(0);
});

test("a lost connection aborts a stuck command", async () => {
  const { unit, clients } = await startStuck(1);
  clients[0].socket.destroy();
  await expect.poll(() => unit.asked, { timeout: 4000 }).toEqual(["ABORT_TASK"]);
});

test("a reinstatement aborts a stuck command, and then completes", async () => {
  const { unit, clients, connect } = await startStuck(1);
  const fresh = connect();
  fresh.isid = clients[0].isid;
  expect((await fresh.login()).loginStatus).toBe(0);
  expect(unit.asked).toEqual(["ABORT_TASK"]);
});

test("a command that ends within a second of its session is not aborted, and nor is one of the next session", async () => {
  const { unit, clients, connect } = await startStuck(1);
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const fresh = connect();
  fresh.isid = clients[0].isid;
  const loggedIn = fresh.login();
  await clients[0].closed;
  vi.advanceTimersByTime(999);
  unit.release();
  await loggedIn;
  unit.isHolding = true;
  fresh.command(blockCdb("read", 0, 1), 0xc1, 512);
  await fresh.nop();
  vi.advanceTimersByTime(1000);
  expect(unit.asked).toEqual([]);
});
