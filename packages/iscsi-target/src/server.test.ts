import { buildInquiryCdb } from "@scil/sas-wire";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { serveIscsi } from "./index.js";
import { ProtocolError } from "./pdu/protocol-error.js";
import { encode, NONE, TARGET, text } from "./testing/initiator.js";
import { RamUnit } from "./testing/ram-unit.js";
import { blockCdb, pattern, startRig } from "./testing/rig.js";

function fakeTimers() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
}

test("a port in use rejects with Node's error", async () => {
  const { server } = await startRig();
  await expect(serveIscsi({ port: server.address.port, targets: [] })).rejects.toMatchObject({ code: "EADDRINUSE" });
});

test("target names must be distinct and fit in a key", async () => {
  const unit = new RamUnit(512);
  const serve = (...names: string[]) => serveIscsi({ port: 0, targets: names.map((name) => ({ name, unit })) });
  await expect(serve("iqn.a", "iqn.A")).rejects.toThrow("used twice");
  await expect(serve("iqn.a b")).rejects.toThrow("no spaces");
  await expect(serve("x".repeat(224))).rejects.toThrow("223 bytes");
});

test("connections beyond the limit are closed", async () => {
  const { connect, login, errors } = await startRig({ maxConnections: 1 });
  const first = await login();
  await connect().closed;
  expect(errors[0].message).toContain("limit of 1");
  expect((await first.nop()).opcode).toBe(0x20);
});

test("a client that does not finish its login is dropped", async () => {
  fakeTimers();
  const { connect, errors } = await startRig();
  const client = connect();
  await client.loginStep(0x40, Buffer.from("Init"));
  vi.advanceTimersByTime(15_000);
  await client.closed;
  expect(errors[0].message).toContain("did not log in within 15 s");
});

test("an idle session stays up while it answers pings, which take no StatSN", async () => {
  fakeTimers();
  const client = await (await startRig()).login();
  for (let statSn = 1; statSn < 6; statSn++) {
    vi.advanceTimersByTime(60_000);
    const ping = await client.next();
    expect(ping).toMatchObject({ opcode: 0x20, tag: NONE, statSn });
    expect(ping.transferTag).not.toBe(NONE);
    client.send({ opcode: 0x00, immediate: true, tag: NONE, words: { 20: ping.transferTag } });
    expect((await client.nop()).statSn).toBe(statSn);
  }
  vi.advanceTimersByTime(150_000);
  await client.closed;
});

test("a client that stops reading stops being served, and loses nothing", async () => {
  const { unit, login } = await startRig();
  const client = await login({ MaxRecvDataSegmentLength: 65536 });
  client.socket.pause();
  for (let count = 0; count < 100; count++) client.command(blockCdb("read", 0, 2048), 0xc1, 1 << 20);
  const other = await login();
  for (let count = 0; count < 50; count++) await other.nop();
  // 32 MiB in the target, and what the kernel's socket buffers hold.
  expect(unit.submitted).toBeGreaterThanOrEqual(32);
  expect(unit.submitted).toBeLessThan(70);
  client.socket.resume();
  for (let count = 0; count < 100; count++) expect((await client.result()).data.length).toBe(1 << 20);
});

test("a client that only sends is no longer read once its replies pile up", async () => {
  const { unit, login } = await startRig();
  const client = await login({ MaxRecvDataSegmentLength: 262144 });
  client.socket.pause();
  const data = Buffer.alloc(262144);
  for (let count = 0; count < 256; count++) client.send({ opcode: 0x00, immediate: true, words: { 20: NONE }, data });
  client.command(buildInquiryCdb(36), 0xc1, 36);
  const other = await login();
  for (let count = 0; count < 1000; count++) await other.nop();
  expect(client.socket.writableLength).toBeGreaterThan(0);
  expect(unit.submitted).toBe(0);
  client.socket.resume();
  for (let count = 0; count < 256; count++) expect((await client.next()).opcode).toBe(0x20);
  expect((await client.result()).data.length).toBe(36);
});

test("closing waits for a write that is inside the disk", async () => {
  const { server, unit, login } = await startRig();
  const client = await login();
  unit.isHolding = true;
  client.command(blockCdb("write", 0, 1), 0xa1, 512, { data: pattern(512) });
  await client.nop();
  const firstByte = server.close().then(() => unit.bytes[0]);
  await client.closed;
  unit.release();
  expect(await firstByte).toBe(1);
});

test("a damaged conversation is at worst a protocol error on its own connection", async () => {
  const { connect, login, errors } = await startRig();
  const bystander = await login();
  const keys = text({ InitiatorName: "i", TargetName: TARGET, InitialR2T: "No", MaxBurstLength: 512 });
  const conversation = Buffer.concat([
    encode({ opcode: 0x03, immediate: true, flags: 0x87, data: keys }),
    encode({ opcode: 0x01, flags: 0x21, tag: 1, words: { 20: 512 }, cdb: blockCdb("write", 0, 1), data: pattern(8) }),
    encode({ opcode: 0x05, tag: 1, words: { 20: NONE, 40: 8 }, data: pattern(8) }),
    encode({ opcode: 0x01, flags: 0xc1, tag: 2, words: { 20: 96, 24: 1 }, cdb: buildInquiryCdb(96) }),
    encode({ opcode: 0x04, tag: 3, words: { 20: NONE, 24: 2 }, data: text({ SendTargets: "" }) }),
    encode({ opcode: 0x02, flags: 0x81, tag: 4, words: { 20: 1, 24: 3 } }),
    encode({ opcode: 0x06, tag: 5, words: { 24: 4 } }),
  ]);
  const change = fc.tuple(fc.nat(conversation.length - 1), fc.nat(255));
  for (const changes of fc.sample(fc.array(fc.noBias(change), { minLength: 1 }), { seed: 1, numRuns: 500 })) {
    const damaged = Buffer.from(conversation);
    for (const [offset, value] of changes) damaged[offset] = value;
    const client = connect();
    client.socket.end(damaged);
    await client.closed;
  }
  expect(errors.length).toBeGreaterThan(100);
  expect(errors.filter(({ cause }) => !(cause instanceof ProtocolError))).toEqual([]);
  expect((await bystander.read(blockCdb("read", 0, 1), 512)).status).toBe(0);
});

test("a login that runs out of time behind its previous session's command says so", async () => {
  fakeTimers();
  const { unit, connect, login, errors } = await startRig();
  const old = await login();
  unit.isHolding = true;
  old.command(blockCdb("read", 0, 1), 0xc1, 512);
  await old.nop();
  const fresh = connect();
  fresh.isid = old.isid;
  fresh.login().catch(() => {});
  await old.closed;
  vi.advanceTimersByTime(15_000);
  await fresh.closed;
  expect(errors[0].message).toContain("within 15 s: the disk still has commands of its previous session");
});
