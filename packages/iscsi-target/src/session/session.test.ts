import { buildTestUnitReadyCdb } from "@scil/sas-wire";
import { expect, test } from "vitest";
import { type Initiator, NONE, pairs, TARGET, text } from "../testing/initiator.js";
import { RamUnit } from "../testing/ram-unit.js";
import { blockCdb, pattern, startRig } from "../testing/rig.js";

const discovery = { SessionType: "Discovery", TargetName: undefined };
const askText = (client: Initiator, keys: Record<string, string>) =>
  client.ask({ opcode: 0x04, words: { 20: NONE }, data: text(keys) });
const manage = (client: Initiator, code: number, referenced = NONE, lun = 0) =>
  client.send({ opcode: 0x02, immediate: true, flags: 0x80 | code, lun, words: { 20: referenced } });

test("SendTargets lists a thousand targets in pieces that the initiator can take", async () => {
  const unit = new RamUnit(512);
  const targets = Array.from({ length: 1000 }, (_, index) => ({ name: `${TARGET}${index}`, unit }));
  const { server, login } = await startRig({ targets });
  const client = await login({ ...discovery, MaxRecvDataSegmentLength: 1000 });
  let last = await askText(client, { SendTargets: "All" });
  const pieces = [last.data];
  while (last.flags === 0x40) {
    expect(last.data.length).toBe(1000);
    last = await client.ask({ opcode: 0x04, tag: last.tag, words: { 20: last.transferTag } });
    pieces.push(last.data);
  }
  expect([last.flags, last.transferTag]).toEqual([0x80, NONE]);
  const address = ["TargetAddress", `127.0.0.1:${server.address.port},1`];
  expect(pairs(Buffer.concat(pieces))).toEqual(targets.flatMap(({ name }) => [["TargetName", name], address]));
});

test("a normal session learns only of its own target, and cannot change what login settled", async () => {
  const client = await (await startRig()).login();
  expect((await askText(client, { SendTargets: "" })).keys.TargetName).toBe(TARGET);
  const refused = await askText(client, { SendTargets: "All", MaxBurstLength: "512" });
  expect(refused.keys).toEqual({ SendTargets: "Reject", MaxBurstLength: "Reject" });
});

test("a SCSI command in a discovery session, and a SNACK, are rejected without ending it", async () => {
  const client = await (await startRig()).login(discovery);
  const tag = client.command(buildTestUnitReadyCdb(), 0x81, 0);
  const rejected = await client.next();
  expect([rejected.opcode, rejected.code, rejected.data.readUInt32BE(16)]).toEqual([0x3f, 0x04, tag]);
  expect((await client.ask({ opcode: 0x10, immediate: true })).code).toBe(0x05);
  expect((await askText(client, { SendTargets: TARGET })).keys.TargetName).toBe(TARGET);
});

test("a NOP-Out is echoed, up to the initiator's segment length", async () => {
  const client = await (await startRig()).login({ MaxRecvDataSegmentLength: 513 });
  const reply = await client.nop(pattern(600));
  expect([reply.opcode, reply.transferTag, reply.data]).toEqual([0x20, NONE, pattern(513)]);
});

test("commands outside the window are ignored, and the window reopens as commands end", async () => {
  const { unit, login } = await startRig();
  const client = await login();
  unit.isHolding = true;
  for (let lba = 0; lba < 128; lba++) client.command(blockCdb("read", lba, 1), 0xc1, 512);
  for (const offset of [0, -1, 500])
    client.command(buildTestUnitReadyCdb(), 0x81, 0, { words: { 24: client.cmdSn + offset } });
  expect(await client.nop()).toMatchObject({ opcode: 0x20, window: 0 });
  await client.nop();
  expect(unit.held).toHaveLength(128);
  unit.release();
  for (let count = 1; count <= 128; count++) expect(await client.next()).toMatchObject({ status: 0, window: count });
  expect((await client.nop()).opcode).toBe(0x20);
});

test("immediate commands are bounded too", async () => {
  const { unit, login } = await startRig();
  const client = await login();
  unit.isHolding = true;
  for (let count = 0; count < 17; count++) client.command(blockCdb("read", 0, 1), 0xc1, 512, { immediate: true });
  expect(await client.next()).toMatchObject({ opcode: 0x3f, code: 0x06 });
});

test("logout is answered once the disk has finished, and then the connection closes", async () => {
  const { unit, login } = await startRig();
  const client = await login();
  expect((await client.ask({ opcode: 0x06, flags: 0x82 })).code).toBe(2);
  expect((await client.ask({ opcode: 0x06, flags: 0x81, words: { 20: 9 << 16 } })).code).toBe(1);
  unit.isHolding = true;
  client.command(blockCdb("read", 0, 1), 0xc1, 512);
  await client.nop();
  const answer = client.ask({ opcode: 0x06 }).then(({ opcode, code }) => [opcode, code, unit.held.length]);
  await (await login()).nop();
  unit.release();
  expect(await answer).toEqual([0x26, 0, 0]);
  await client.closed;
});

test.each([1, 2, 4, 5, 6])("task management function %i waits for the disk, and hides the status", async (code) => {
  const { unit, login } = await startRig();
  const client = await login();
  unit.isHolding = true;
  const tag = client.command(blockCdb("read", 0, 1), 0xc1, 512);
  await client.nop();
  manage(client, code, tag);
  expect((await client.nop()).opcode).toBe(0x20);
  unit.release();
  expect(await client.next()).toMatchObject({ opcode: 0x22, code: 0, window: 128 });
});

test("an aborted write that still awaits its data never reaches the disk", async () => {
  const { unit, login } = await startRig();
  const client = await login();
  const tag = client.command(blockCdb("write", 0, 1), 0xa1, 512);
  const r2t = await client.next();
  manage(client, 1, tag);
  expect(await client.next()).toMatchObject({ opcode: 0x22, code: 0 });
  client.dataOut(tag, r2t.transferTag, 0, 0, pattern(512));
  expect((await client.nop()).opcode).toBe(0x20);
  expect(unit.bytes[0]).toBe(0);
});

test("task management tells of a missing task, a missing LUN and a function that it lacks", async () => {
  const client = await (await startRig()).login();
  for (const [code, lun, response] of [
    [1, 0, 1],
    [5, 3, 2],
    [8, 0, 4],
    [3, 0, 5],
  ]) {
    manage(client, code, 1234, lun);
    expect((await client.next()).code).toBe(response);
  }
});
