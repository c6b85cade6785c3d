import { writeReadWriteCdb } from "@scil/sas-wire";
import { describe, expect, test } from "vitest";
import { MODERN, registers, rig } from "../testing/fake-drive.js";

const CACHE = ["flushCache", "writeCache"];
const NCQ = {};
const DMA48 = { queueDepth: 0 };
const DMA48_NO_FUA = { queueDepth: 0, flags: MODERN.filter((flag) => flag !== "fua") };
const DMA28 = { queueDepth: 0, flags: ["dma", ...CACHE] };
const PIO48 = { flags: MODERN.filter((flag) => flag !== "dma") };
const PIO28 = { queueDepth: 0, flags: CACHE };

function cdb(operation, lba, blocks, fua = false) {
  const bytes = new Uint8Array(16);
  writeReadWriteCdb(bytes, operation, lba, blocks, fua);
  return bytes;
}
const pattern = (length) => new Uint8Array(length).map((_, index) => index + (index >> 9) * 7 + 1);

describe.each([
  ["NCQ", NCQ, [0x60], [0x61], [0x60], [0x61]],
  ["48-bit DMA", DMA48, [0x25], [0x35], [0x42, 0x25], [0x3d]],
  ["48-bit DMA and no FUA", DMA48_NO_FUA, [0x25], [0x35], [0x42, 0x25], [0x35, 0xea]],
  ["28-bit DMA", DMA28, [0xc8], [0xca], [0x40, 0xc8], [0xca, 0xe7]],
  ["48-bit PIO", PIO48, [0x24], [0x34], [0x42, 0x24], [0x34, 0xea]],
  ["28-bit PIO", PIO28, [0x20], [0x30], [0x40, 0x20], [0x30, 0xe7]],
])("a drive with %s", (_, identity, read, write, forcedRead, forcedWrite) => {
  test.each([512, 4096])("reads back what was written, with %i-byte sectors", (size) => {
    const disk = rig({ ...identity, sectors: 2 ** 28 - 1, logicalSectorBytes: size }).identified();
    const data = pattern(3 * size);
    expect(disk.run(cdb("write", 0x0abcdef1, 3), "out", data)).toMatchObject({ status: 0, codes: write });
    expect([...disk.sectors.keys()]).toEqual([0x0abcdef1, 0x0abcdef2, 0x0abcdef3]);
    expect(disk.run(cdb("read", 0x0abcdef1, 3), "in", 3 * size)).toMatchObject({ data, codes: read });
  });

  test("honours FUA", () => {
    const disk = rig(identity).identified();
    expect(disk.run(cdb("read", 5, 1, true), "in", 512).codes).toEqual(forcedRead);
    expect(disk.run(cdb("write", 5, 1, true), "out", 512).codes).toEqual(forcedWrite);
  });
});

test.each([
  ["08 01 23 45 02 00", "in", "27 80 60 02 45 23 01 40 00 00 00 00"],
  ["0a 01 23 45 02 00", "out", "27 80 61 02 45 23 01 40 00 00 00 00"],
  ["28 08 89 ab cd ef 00 00 02 00", "in", "27 80 60 02 ef cd ab c0 89 00 00 00"],
  ["2a 10 89 ab cd ef 00 00 02 00", "out", "27 80 61 02 ef cd ab 40 89 00 00 00"],
  ["a8 00 89 ab cd ef 00 00 00 02 00 00", "in", "27 80 60 02 ef cd ab 40 89 00 00 00"],
  ["aa 08 89 ab cd ef 00 00 00 02 00 00", "out", "27 80 61 02 ef cd ab c0 89 00 00 00"],
  ["88 00 00 00 00 09 89 ab cd ef 00 00 00 02 00 00", "in", "27 80 60 02 ef cd ab 40 89 09 00 00"],
  ["8a 08 00 00 00 09 89 ab cd ef 00 00 00 02 00 00", "out", "27 80 61 02 ef cd ab c0 89 09 00 00"],
])("%s becomes the same FIS before and after the drive is identified", (bytes, direction, fis) => {
  const disk = rig({ sectors: 2 ** 40 });
  const expected = `${fis} 00 00 00 00 00 00 00 00`;
  expect(disk.run(bytes, direction, 1024).sent).toMatchObject([{ code: 0xec }, { fis: expected }]);
  expect(disk.run(bytes, direction, 1024).sent).toMatchObject([{ fis: expected }]);
});

test("an ordinary read hands the drive the caller's own buffer", () => {
  const buffer = new Uint8Array(4096);
  expect(
    rig()
      .identified()
      .run(cdb("read", 0, 8), "in", buffer).sent[0].data,
  ).toBe(buffer);
});

test("a length of zero is 256 blocks in READ(6), and nothing in READ(10)", () => {
  const disk = rig().identified();
  expect(disk.run("08 00 00 00 00 00", "in", 256 * 512).sent).toMatchObject([{ sectors: 256 }]);
  expect(disk.run("28 00 00 00 00 00 00 00 00 00", "in", 512)).toMatchObject({
    status: 0,
    codes: [],
    transferredBytes: 0,
  });
});

test.each([
  [DMA28, 256],
  [NCQ, 65_536],
])("a transfer that one ATA command cannot carry is split", (identity, most) => {
  const disk = rig(identity).identified();
  disk.run(cdb("write", 10 + most, 1), "out", pattern(512));
  const { sent, data } = disk.run(cdb("read", 10, most + 1), "in", (most + 1) * 512);
  expect(sent.map(({ lba, sectors }) => [lba, sectors])).toEqual([
    [10, most],
    [10 + most, 1],
  ]);
  expect(data.subarray(most * 512)).toEqual(pattern(512));
});

test("a split transfer stops at its first error, and counts what came before", () => {
  const disk = rig(DMA28).identified();
  disk.fail = ({ lba }) => lba === 256 && registers(0x51, 0x40, 300);
  expect(disk.run(cdb("read", 0, 600), "in", 600 * 512)).toMatchObject({
    error: "03/11/00",
    codes: [0xc8, 0xc8],
    transferredBytes: 256 * 512,
  });
});

test("a FUA write fails if its flush does", () => {
  const disk = rig(DMA28).identified();
  disk.fail = ({ code }) => code === 0xe7 && registers(0x51, 0x04);
  expect(disk.run(cdb("write", 0, 1, true), "out", 512).error).toBe("0b/00/00");
});

test.each([0, 200, 512, 700, 1024, 5000])("a read of two blocks fills what it can of %i bytes", (length) => {
  const disk = rig();
  disk.run(cdb("write", 4, 3), "out", pattern(1536));
  const buffer = new Uint8Array(length).fill(0xee);
  expect(disk.run(cdb("read", 4, 2), "in", buffer)).toMatchObject({ status: 0, data: pattern(Math.min(length, 1024)) });
  expect(buffer.subarray(1024).every((byte) => byte === 0xee)).toBe(true);
});

test.each([
  [0, 0],
  [200, 0],
  [700, 1],
  [5000, 2],
])("a write of two blocks from %i bytes writes %i", (length, blocks) => {
  const disk = rig();
  expect(disk.run(cdb("write", 4, 2), "out", pattern(length))).toMatchObject({
    status: 0,
    transferredBytes: blocks * 512,
  });
  expect(disk.sectors.size).toBe(blocks);
});

test.each([
  cdb("read", 2 ** 20 - 1, 2),
  cdb("read", 2 ** 20, 0),
  cdb("read", 2 ** 32, 2),
  "88 00 ff ff ff ff ff ff ff ff 00 00 00 02 00 00",
])("a range off the end never reaches the drive", (bytes) => {
  expect(rig().identified().run(bytes, "in", 1024)).toMatchObject({ status: 2, error: "05/21/00", codes: [] });
});

test("a buffer that points the wrong way is refused", () => {
  expect(
    rig()
      .identified()
      .run(cdb("write", 0, 1), "in", 512),
  ).toMatchObject({ error: "05/0e/03", codes: [] });
});

test("the transport's limits are kept", () => {
  const disk = rig({}, { bestProtocol: "dma", maxTransferBytes: 4097 }).identified();
  expect(disk.translator.queueDepth).toBe(0);
  expect(disk.run(cdb("read", 0, 8), "in", 8 * 512).codes).toEqual([0x25]);
  expect(disk.run(cdb("read", 0, 9), "in", 9 * 512).error).toBe("05/24/00");
  expect(disk.run("12 01 b0 00 0c 00", "in", 12).data.at(-1)).toBe(8);
});
