import { buildBlockLimitsPage, buildInquiryCdb, buildTestUnitReadyCdb, parseSense, Sense } from "@scil/sas-wire";
import { expect, test } from "vitest";
import { type Initiator, NONE } from "../testing/initiator.js";
import { check, RamUnit } from "../testing/ram-unit.js";
import { blockCdb, pattern, startRig } from "../testing/rig.js";

test("a small read is one PDU with its status", async () => {
  const client = await (await startRig()).login();
  expect(await client.write(blockCdb("write", 7, 8), pattern(4096))).toMatchObject({ status: 0, residual: 0 });
  const { pdus, data } = await client.read(blockCdb("read", 7, 8), 4096);
  expect(pdus.map(({ flags, statSn }) => [flags, statSn])).toEqual([[0x81, 2]]);
  expect(data).toEqual(pattern(4096));
});

test("a large read is cut to the initiator's segment and burst lengths", async () => {
  const { unit, login } = await startRig();
  unit.bytes.set(pattern(2560));
  const client = await login({ MaxRecvDataSegmentLength: 1001, MaxBurstLength: 1536 });
  const { pdus, data } = await client.read(blockCdb("read", 0, 5), 2560);
  expect(pdus.map((pdu) => [pdu.word(36), pdu.word(40), pdu.data.length, pdu.flags])).toEqual([
    [0, 0, 1000, 0x00],
    [1, 1000, 536, 0x80],
    [2, 1536, 1000, 0x00],
    [3, 2536, 24, 0x81],
  ]);
  expect(data).toEqual(pattern(2560));
});

test("a write joins immediate data, an unsolicited burst and the bursts that R2T asks for", async () => {
  const client = await (await startRig()).login({ InitialR2T: "No", FirstBurstLength: 1024, MaxBurstLength: 2048 });
  const bytes = pattern(4096);
  const tag = client.command(blockCdb("write", 0, 8), 0x21, 4096, { data: bytes.subarray(0, 301) });
  client.dataOut(tag, NONE, 0, 301, bytes.subarray(301, 600), false);
  client.dataOut(tag, NONE, 1, 600, bytes.subarray(600, 1024));
  for (const [r2tSn, offset, length] of [
    [0, 1024, 2048],
    [1, 3072, 1024],
  ]) {
    const r2t = await client.next();
    expect([r2t.opcode, r2t.statSn, r2t.word(36), r2t.word(40), r2t.word(44)]).toEqual([
      0x31,
      1,
      r2tSn,
      offset,
      length,
    ]);
    client.dataOut(tag, r2t.transferTag, 0, offset, bytes.subarray(offset, offset + 512), false);
    client.dataOut(tag, r2t.transferTag, 1, offset + 512, bytes.subarray(offset + 512, offset + length));
  }
  expect(await client.result()).toMatchObject({ status: 0, residual: 0 });
  expect((await client.read(blockCdb("read", 0, 8), 4096)).data).toEqual(bytes);
});

test.each<[string, (client: Initiator, tag: number, transferTag: number) => void]>([
  ["offset 512 instead of 1024", (client, tag, transfer) => client.dataOut(tag, transfer, 0, 0, pattern(512))],
  ["offset 2048 instead of 1024", (client, tag, transfer) => client.dataOut(tag, transfer, 0, 0, pattern(2048))],
  ["data that was not due", (client, tag) => client.dataOut(tag, NONE, 0, 0, pattern(1024))],
  ["reused the tag", (client, tag) => client.command(buildTestUnitReadyCdb(), 0x81, 0, { tag })],
  ["sent CmdSN", (client) => client.command(buildTestUnitReadyCdb(), 0x81, 0, { words: { 24: client.cmdSn + 1 } })],
  ["unsolicited data", (client) => client.command(blockCdb("write", 0, 1), 0x21, 512)],
  ["immediate data", (client) => client.command(blockCdb("write", 0, 1), 0xa1, 512, { data: pattern(1024) })],
])("a broken sequence (%s) is rejected, ends the connection and writes nothing", async (message, misbehave) => {
  const { unit, errors, login } = await startRig();
  const client = await login();
  const tag = client.command(blockCdb("write", 0, 2), 0xa1, 1024);
  misbehave(client, tag, (await client.next()).transferTag);
  expect(await client.next()).toMatchObject({ opcode: 0x3f, code: 0x04 });
  await client.closed;
  expect(errors[0].message).toContain(message);
  expect(unit.bytes.subarray(0, 1024)).toEqual(new Uint8Array(1024));
});

test.each([
  [0, 0, 8192],
  [201, 201, 7991],
  [8192, 8192, 0],
  [10_000, 8192, -1808],
  [0xffffffff, 8192, 8192 - 0xffffffff],
])("two 4 KiB blocks read into %i bytes give %i bytes and a residual of %i", async (expected, sent, residual) => {
  const { unit, login } = await startRig({}, new RamUnit(1 << 20, 4096));
  unit.bytes.set(pattern(8192));
  const result = await (await login()).read(blockCdb("read", 0, 2), expected);
  expect(result).toMatchObject({ status: 0, residual, data: pattern(sent) });
});

test.each([
  [0, 0, 1024],
  [700, 512, 324],
  [2000, 1024, -976],
])("two blocks written from %i bytes store %i bytes and give a residual of %i", async (expected, stored, residual) => {
  const { unit, login } = await startRig();
  expect(await (await login()).write(blockCdb("write", 0, 2), pattern(expected))).toMatchObject({
    status: 0,
    residual,
  });
  expect(unit.bytes.indexOf(0)).toBe(stored);
});

test("a read flagged as a write overflows in full", async () => {
  const result = await (await (await startRig()).login()).write(blockCdb("read", 0, 1), pattern(512));
  expect(result).toMatchObject({ status: 0, residual: 512, data: Buffer.alloc(0) });
});

test.each([
  ["DataSN", 1, 0],
  ["offset", 0, 512],
])(
  "data with the wrong %s fails its command at the end of the burst, and writes nothing",
  async (_, dataSn, offset) => {
    const { unit, login } = await startRig();
    const client = await login();
    const tag = client.command(blockCdb("write", 0, 2), 0xa1, 1024);
    const { transferTag } = await client.next();
    client.dataOut(tag, transferTag, dataSn, offset, pattern(512), false);
    expect((await client.nop()).opcode).toBe(0x20);
    client.dataOut(tag, transferTag, 0, 0, pattern(1024));
    expect(parseSense((await client.result()).sense)).toEqual({ key: 0x0b, asc: 0x47, ascq: 0x05 });
    expect(unit.bytes.subarray(0, 1024)).toEqual(new Uint8Array(1024));
    expect((await client.write(blockCdb("write", 0, 1), pattern(512))).status).toBe(0);
  },
);

test.each([
  [0, 4095],
  [8192, 4095],
  [256, 256],
])("a disk's transfer limit of %i blocks is reported as %i", async (maxTransferBlocks, reported) => {
  const { unit, login } = await startRig({}, new RamUnit(1 << 20, 4096));
  unit.override = ({ cdb, data }) => {
    if (cdb[0] !== 0x12) return undefined;
    data.set(buildBlockLimitsPage({ maxTransferBlocks, optimalTransferBlocks: maxTransferBlocks }));
    return { transferredBytes: 64 };
  };
  const { data } = await (await login()).read(buildInquiryCdb(64, 0xb0), 64);
  expect([data.readUInt32BE(8), data.readUInt32BE(12)]).toEqual([reported, maxTransferBlocks && reported]);
});

test("parameter data has residuals both ways", async () => {
  const client = await (await startRig()).login();
  expect((await client.read(buildInquiryCdb(255), 255)).residual).toBe(96 - 255);
  expect((await client.read(buildInquiryCdb(255), 36)).residual).toBe(96 - 36);
});

test("a command that is too large, or a write flagged as a read, is refused", async () => {
  const client = await (await startRig()).login();
  const large = await client.read(blockCdb("read", 0, 32768), 1 << 24);
  expect(parseSense(large.sense)).toEqual(Sense.INVALID_FIELD_IN_CDB);
  const backwards = await client.read(blockCdb("write", 0, 1), 512);
  expect(parseSense(backwards.sense)).toEqual(Sense.INVALID_FIELD_IN_COMMAND_INFORMATION_UNIT);
});

test("what an earlier read left in a buffer is never sent", async () => {
  const { unit, login } = await startRig();
  const client = await login();
  unit.bytes.fill(0xee);
  const afterDirtying = async (outcome: object, cdb: Uint8Array, expectedBytes: number) => {
    unit.override = undefined;
    for (let count = 0; count < 4; count++) client.command(blockCdb("read", 0, 1), 0xc1, 512);
    for (let count = 0; count < 4; count++) await client.result();
    unit.override = () => outcome;
    const { pdus } = await client.read(cdb, expectedBytes);
    expect(pdus.some(({ bytes }) => bytes.subarray(48).includes(0xee))).toBe(false);
  };
  await afterDirtying({ transferredBytes: 0 }, blockCdb("read", 0, 1), 512);
  await afterDirtying({ ...check(Sense.UNRECOVERED_READ_ERROR), transferredBytes: 512 }, blockCdb("read", 0, 1), 512);
  await afterDirtying({ transferredBytes: 9999 }, buildInquiryCdb(37), 512);
});

test("data that comes with CHECK CONDITION is sent before the sense", async () => {
  const { unit, login } = await startRig();
  unit.override = ({ data }) => {
    data.set(pattern(512));
    return { ...check(Sense.ATA_PASS_THROUGH_INFORMATION_AVAILABLE), transferredBytes: 512 };
  };
  const result = await (await login()).read(Buffer.from("a1082e000100000000ec0000", "hex"), 512);
  expect(result).toMatchObject({ status: 2, residual: 0, data: pattern(512) });
  expect(result.pdus.map(({ opcode, flags }) => [opcode, flags])).toEqual([
    [0x25, 0x80],
    [0x21, 0x80],
  ]);
  expect(parseSense(result.sense)).toEqual(Sense.ATA_PASS_THROUGH_INFORMATION_AVAILABLE);
});

test.each([
  ["gone", Sense.DOES_NOT_RESPOND_TO_SELECTION],
  ["timeout", Sense.LOGICAL_UNIT_COMMUNICATION_TIMEOUT],
  ["transport-error", Sense.LOGICAL_UNIT_COMMUNICATION_FAILURE],
  ["aborted", Sense.ABORTED_COMMAND],
] as const)("a delivery of %s becomes sense data, and the session outlives it", async (delivery, sense) => {
  const { unit, login } = await startRig();
  const client = await login();
  unit.override = () => ({ delivery });
  expect(parseSense((await client.read(blockCdb("read", 0, 1), 512)).sense)).toEqual(sense);
  unit.override = undefined;
  expect(await client.read(blockCdb("read", 0, 1), 100)).toMatchObject({ status: 0, residual: 412 });
});

test("a unit that throws fails only that command", async () => {
  const submit = () => {
    throw new Error("broken");
  };
  const { errors, login } = await startRig({}, Object.assign(new RamUnit(512), { submit }));
  const client = await login();
  expect(parseSense((await client.read(blockCdb("read", 0, 1), 512)).sense)).toEqual(Sense.INTERNAL_TARGET_FAILURE);
  expect(errors[0].message).toContain("broken");
  expect((await client.nop()).window).toBe(128);
});

test("other LUNs say that nothing is there, without troubling the disk", async () => {
  const { unit, login } = await startRig();
  const client = await login();
  expect((await client.read(buildInquiryCdb(36), 36, { lun: 1 })).data[0]).toBe(0x7f);
  const luns = await client.read(Buffer.from("a00000000000000001000000", "hex"), 256, { lun: 1 });
  expect(luns.data.toString("hex")).toBe("00000008000000000000000000000000");
  const read = await client.read(blockCdb("read", 0, 1), 512, { lun: 1 });
  const write = await client.write(blockCdb("write", 0, 1), pattern(512), { lun: 1 });
  for (const { sense } of [read, write]) expect(parseSense(sense)).toEqual(Sense.LOGICAL_UNIT_NOT_SUPPORTED);
  expect(unit.submitted).toBe(0);
});

test("an ORDERED command runs after those before it and before those after it", async () => {
  const { unit, login } = await startRig();
  const client = await login();
  unit.isHolding = true;
  const tags = [
    client.command(blockCdb("read", 0, 1), 0xc1, 512),
    client.command(buildTestUnitReadyCdb(), 0x82, 0),
    client.command(buildTestUnitReadyCdb(), 0x81, 0),
  ];
  expect((await client.nop()).opcode).toBe(0x20);
  expect((await client.nop()).opcode).toBe(0x20);
  unit.release();
  for (const tag of tags) expect((await client.result()).tag).toBe(tag);
});
