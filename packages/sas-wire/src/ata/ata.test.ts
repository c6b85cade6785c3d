import { expect, it } from "vitest";
import * as wire from "../index.js";

const hex = (text) => Uint8Array.from(text.split(" "), (pair) => Number.parseInt(pair, 16));
const dirty = (length) => new Uint8Array(length).fill(0xee);

it("lays out a queued write with a 48-bit LBA, a tag and FUA", () => {
  const fis = dirty(20);
  wire.writeNcqFis(fis, wire.AtaCommand.WRITE_FPDMA_QUEUED, 0xfedcba987654, 0x0102, true);
  wire.setNcqTag(fis, 31);
  expect(fis).toEqual(hex("27 80 61 02 54 76 98 c0 ba dc fe 01 f8 00 00 00 00 00 00 00"));
  expect([wire.fisLba(fis), wire.ncqSectors(fis), wire.ncqTag(fis), wire.ncqFua(fis)]).toEqual([
    0xfedcba987654,
    0x0102,
    31,
    true,
  ]);
});

it("keeps the top of a 28-bit LBA in the Device register, and codes the largest counts as zero", () => {
  const fis = dirty(20);
  wire.writeLba28Fis(fis, wire.AtaCommand.READ_DMA, 0x0abcdef1, 256);
  expect(fis).toEqual(hex("27 80 c8 00 f1 de bc 4a 00 00 00 00 00 00 00 00 00 00 00 00"));
  expect([wire.fisLba28(fis), wire.fisSectors28(fis), wire.fisSectors48(fis)]).toEqual([0x0abcdef1, 256, 65536]);
});

it.each([
  [
    (fis) => wire.writeControlFis(fis, wire.AtaControl.SRST),
    "27 00 00 00 00 00 00 00 00 00 00 00 00 00 00 04 00 00 00 00",
  ],
  [
    (fis) => wire.writeSignatureFis(fis, wire.AtaSignature.DISK),
    "34 00 50 01 01 00 00 00 00 00 00 00 01 00 00 00 00 00 00 00",
  ],
  [
    (fis) => wire.writeSignatureFis(fis, wire.AtaSignature.PACKET),
    "34 00 00 01 01 14 eb 00 00 00 00 00 01 00 00 00 00 00 00 00",
  ],
  [
    (fis) => wire.writePioSetupFis(fis, true, 512, 0x50, true),
    "5f 60 58 00 00 00 00 00 00 00 00 00 00 00 00 50 00 02 00 00",
  ],
  [
    (fis) => wire.writeDmaSetupFis(fis, 5, true, 4096),
    "41 20 00 00 05 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 10 00 00 00 00 00 00",
  ],
  [(fis) => wire.writeSetDeviceBitsFis(fis, 0x50, 0, 1 << 31), "a1 40 50 00 00 00 00 80"],
])("writes every byte of FIS %#", (write, bytes) => {
  const fis = dirty(hex(bytes).length);
  write(fis);
  expect(fis).toEqual(hex(bytes));
});

it("reads back the IDENTIFY data that it builds, and notices a changed byte", () => {
  const identity = {
    model: "ODD LENGTH1",
    serial: "S123",
    firmware: "1.0",
    wwn: "5000c500a1b2c3d4",
    sectors: 2 ** 40 + 1,
    logicalSectorBytes: 4096,
    physicalSectorExponent: 1,
    alignmentOffset: 1,
    queueDepth: 32,
    rotationRate: 1,
    formFactor: 3,
    maxMultiple: 2,
    multiple: 1,
    dmaMode: 0x22,
    maxTrimPages: 8,
    maxRate: 6,
    currentRate: 1.5,
    flags: new Set(["dma", "lba48", "smart", "fua", "trim", "readLogDma"]),
  };
  const data = wire.buildIdentifyDevice(identity);
  expect(wire.parseIdentifyDevice(data)).toEqual(identity);
  expect(String.fromCharCode(...data.subarray(54, 66))).toBe("DO DELGNHT 1");
  expect(wire.identifyDeviceIsIntact(data)).toBe(true);
  data[54] ^= 1;
  expect(wire.identifyDeviceIsIntact(data)).toBe(false);
});

it("lays out the NCQ error log, and rejects one that does not add up", () => {
  const registers = hex("34 40 51 40 01 02 03 40 04 05 06 00 08 00 00 00 00 00 00 00");
  const page = wire.buildNcqErrorLog({ tag: 7, registers });
  expect(page.subarray(0, 14)).toEqual(hex("07 00 51 40 01 02 03 40 04 05 06 00 08 00"));
  expect(wire.parseNcqErrorLog(page)).toEqual({ tag: 7, registers });
  page[0] = 8;
  expect(wire.parseNcqErrorLog(page)).toBeUndefined();
});
