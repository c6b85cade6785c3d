import { expect, test } from "vitest";
import { pairs, TARGET, text } from "../testing/initiator.js";
import { blockCdb, pattern, startRig } from "../testing/rig.js";

const names = { InitiatorName: "iqn.2026-12.local.test:host", TargetName: TARGET };

test("each key is answered by its own rule", async () => {
  const response = await (await startRig()).connect().login({
    HeaderDigest: "MD5,None,CRC32C",
    DataDigest: "MD5",
    FirstBurstLength: 65536,
    MaxBurstLength: "0x1000",
    InitialR2T: "No",
    ImmediateData: "No",
    DataPDUInOrder: "No",
    MaxConnections: 8,
    MaxOutstandingR2T: 0,
    ErrorRecoveryLevel: 2,
    DefaultTime2Wait: 5,
    DefaultTime2Retain: 20,
    MaxRecvDataSegmentLength: 512,
    "X-com.example.key": 1,
    constructor: 1,
    InitiatorAlias: "host",
    TargetAlias: "disk",
    AuthMethod: "None",
  });
  expect(response.flags).toBe(0x87);
  expect(response.bytes.readUInt16BE(14)).not.toBe(0);
  expect(response.keys).toEqual({
    TargetPortalGroupTag: "1",
    HeaderDigest: "None",
    DataDigest: "Reject",
    FirstBurstLength: "4096",
    MaxBurstLength: "4096",
    InitialR2T: "No",
    ImmediateData: "No",
    DataPDUInOrder: "Yes",
    MaxConnections: "1",
    MaxOutstandingR2T: "Reject",
    ErrorRecoveryLevel: "0",
    DefaultTime2Wait: "5",
    DefaultTime2Retain: "0",
    MaxRecvDataSegmentLength: "262144",
    "X-com.example.key": "NotUnderstood",
    constructor: "NotUnderstood",
    TargetAlias: "Reject",
    AuthMethod: "Reject",
  });
});

test.each([
  ["CRC32C,None", "CRC32C"],
  ["None,CRC32C", "None"],
  ["X-odd,CRC32C", "CRC32C"],
])("the digests %s are answered with %s", async (offer, choice) => {
  const response = await (await startRig()).connect().login({ HeaderDigest: offer, DataDigest: offer });
  expect(response.keys).toMatchObject({ HeaderDigest: choice, DataDigest: choice });
});

test("a login may pass through both stages, with text cut in the middle of a key", async () => {
  const client = (await startRig()).connect();
  const keys = text({ ...names, TargetName: TARGET.toUpperCase(), AuthMethod: "CHAP,None" });
  const steps = [
    await client.loginStep(0x40, keys.subarray(0, 5)),
    await client.loginStep(0x81, keys.subarray(5)),
    await client.loginStep(0x87),
  ];
  expect(steps.map(({ flags, statSn, keys }) => [flags, statSn, keys])).toEqual([
    [0x00, 0, {}],
    [0x81, 1, { TargetPortalGroupTag: "1", AuthMethod: "None" }],
    [0x87, 2, { MaxRecvDataSegmentLength: "262144" }],
  ]);
  expect((await client.nop()).statSn).toBe(3);
});

test("an answer longer than one PDU is continued before the stage changes", async () => {
  const client = (await startRig()).connect();
  const unknown = Array.from({ length: 200 }, (_, index) => [`X-${"k".repeat(28)}${index}`, 1]);
  const first = await client.login(Object.fromEntries(unknown));
  const second = await client.loginStep(0x87);
  expect([first.flags, first.data.length, second.flags]).toEqual([0x44, 8192, 0x87]);
  expect(pairs(Buffer.concat([first.data, second.data]))).toHaveLength(202);
});

test.each([
  ["an unknown target", 0x87, text({ ...names, TargetName: "iqn.nothing" }), {}, 0x0203],
  ["no initiator name", 0x87, text({ TargetName: TARGET }), {}, 0x0207],
  ["no target name", 0x87, text({ ...names, TargetName: undefined }), {}, 0x0207],
  ["only CHAP", 0x81, text({ ...names, AuthMethod: "CHAP" }), {}, 0x0201],
  ["an unknown session type", 0x87, text({ ...names, SessionType: "Odd" }), {}, 0x0209],
  ["a later version", 0x87, text(names), { 0: 0x43870101 }, 0x0205],
  ["the TSIH of no session", 0x87, text(names), { 12: 77 }, 0x020a],
  ["a reserved stage", 0x86, text(names), {}, 0x0200],
  ["text that is not key=value", 0x87, Buffer.from("hello\0"), {}, 0x0200],
  ["two values for a key", 0x87, Buffer.concat([text(names), text({ InitiatorName: "other" })]), {}, 0x0200],
])("a login with %s is refused with its own status, and closed", async (_, flags, keys, words, status) => {
  const { connect, errors } = await startRig();
  const client = connect();
  expect((await client.loginStep(flags, keys, words)).loginStatus).toBe(status);
  await client.closed;
  expect(errors.map(({ message }) => message)).toEqual([expect.stringMatching(/^initiator at 127\.0\.0\.1:\d+ \w.*$/)]);
});

test("a reinstated session starts only after the old one's write has landed", async () => {
  const { unit, connect, login } = await startRig();
  const old = await login();
  unit.isHolding = true;
  old.command(blockCdb("write", 0, 1), 0xa1, 512, { data: pattern(512) });
  await old.nop();
  const fresh = connect();
  fresh.isid = old.isid;
  const heldAtLogin = fresh.login().then(() => unit.held.length);
  await old.closed;
  await (await login()).nop();
  unit.release();
  expect(await heldAtLogin).toBe(0);
  expect((await fresh.read(blockCdb("read", 0, 1), 512)).data).toEqual(pattern(512));
});
