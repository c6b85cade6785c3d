import { expect, test } from "vitest";
import { NONE } from "../testing/initiator.js";
import { blockCdb, pattern, startRig } from "../testing/rig.js";
import { crc32c } from "./digest.js";

async function startWithDigests(headerDigest = true, dataDigest = true) {
  const rig = await startRig();
  const [HeaderDigest, DataDigest] = [headerDigest, dataDigest].map((isOn) => (isOn ? "CRC32C" : "None"));
  const client = await rig.login({ HeaderDigest, DataDigest, MaxRecvDataSegmentLength: 4096 });
  client.digests = { headerDigest, dataDigest };
  return { ...rig, client };
}

test.each([
  ["zeroes", () => 0, 0x8a9136aa],
  ["ones", () => 0xff, 0x62a8ab43],
  ["rising bytes", (index) => index, 0x46dd794e],
  ["falling bytes", (index) => 31 - index, 0x113fdb5c],
])("32 %s have their well-known CRC32C, wherever they are cut", (_, byte, expected) => {
  const bytes = Uint8Array.from({ length: 32 }, (_, index) => byte(index));
  for (let cut = 0; cut <= 32; cut++) expect(crc32c(bytes, cut, 32, crc32c(bytes, 0, cut)) >>> 0).toBe(expected);
});

test.each([
  [true, false],
  [false, true],
  [true, true],
])("data makes the round trip with header digest %s and data digest %s", async (header, data) => {
  const { client } = await startWithDigests(header, data);
  const bytes = pattern(128 * 1024);
  const tag = client.command(blockCdb("write", 0, 256), 0xa1, bytes.length, { data: bytes.subarray(0, 512) });
  client.dataOut(tag, (await client.next()).transferTag, 0, 512, bytes.subarray(512));
  expect((await client.result()).status).toBe(0);
  expect((await client.read(blockCdb("read", 0, 256), bytes.length)).data.equals(bytes)).toBe(true);
  for (const length of [0, 1, 2, 3, 4]) expect((await client.nop(pattern(length))).data).toEqual(pattern(length));
});

test.each([6, 16, 48])("damage to byte %i of a header ends only its connection, with no Reject", async (offset) => {
  const { client, login, errors } = await startWithDigests();
  const bystander = await login();
  client.damageAt = offset;
  await expect(client.nop()).rejects.toThrow("closed");
  expect(errors[0].message).toContain("does not match its digest");
  expect((await bystander.nop()).opcode).toBe(0x20);
});

test("damaged Data-Out is rejected, and fails its write at the end of the burst", async () => {
  const { client, unit } = await startWithDigests();
  const tag = client.command(blockCdb("write", 0, 2), 0xa1, 1024);
  const { transferTag } = await client.next();
  client.damageAt = 100;
  client.dataOut(tag, transferTag, 0, 0, pattern(512), false);
  expect(await client.next()).toMatchObject({ opcode: 0x3f, code: 0x02 });
  expect((await client.nop()).opcode).toBe(0x20);
  client.dataOut(tag, transferTag, 1, 512, pattern(512));
  const { sense } = await client.result();
  expect([sense[2], sense[12], sense[13], unit.bytes[0], unit.bytes[512]]).toEqual([0x0b, 0x47, 0x05, 0, 0]);
});

test("a command with damaged data is rejected, and may be sent again or aborted", async () => {
  const { client, unit } = await startWithDigests();
  const write = (lba) => client.write(blockCdb("write", lba, 1), pattern(512));
  client.damageAt = -1;
  expect((await write(0)).pdus).toMatchObject([{ opcode: 0x3f, code: 0x02, tag: NONE }]);
  client.cmdSn--;
  expect((await write(0)).pdus).toMatchObject([{ opcode: 0x21, status: 0 }]);

  client.damageAt = -1;
  const words = { 20: (await write(1)).pdus[0].data.readUInt32BE(16), 32: client.cmdSn - 1 };
  expect(await client.ask({ opcode: 0x02, immediate: true, flags: 0x81, words })).toMatchObject({ code: 0 });
  expect((await write(2)).pdus).toMatchObject([{ opcode: 0x21, status: 0 }]);
  expect([0, 512, 1024].map((offset) => unit.bytes[offset])).toEqual([1, 0, 1]);
});
