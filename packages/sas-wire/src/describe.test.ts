import { expect, test } from "vitest";
import { describeCdb, describeCommandFis, describeResultFis } from "./describe.js";

const hex = (text) => Uint8Array.from(text.split(" "), (pair) => Number.parseInt(pair, 16));

test.each([
  ["12 00 00 00 60 00", "INQUIRY"],
  ["25 00 00 00 00 00 00 00 00 00", "READ CAPACITY(10)"],
  ["c1 00 00 00 00 00", "opcode C1h"],
  ["9e 10 00 00 00 00 00 00 00 00 00 00 00 20 00 00", "READ CAPACITY(16)"],
  ["9e 1f 00 00 00 00 00 00 00 00 00 00 00 20 00 00", "SERVICE ACTION IN(16)"],
  ["48 82 00 00 00 00 00 00 00 00", "SANITIZE BLOCK ERASE"],
  ["a3 0c 00 00 00 00 00 00 20 00 00 00", "REPORT SUPPORTED OPERATION CODES"],
  ["08 01 00 02 00 00", "READ(6), 256 blocks at LBA 65538"],
  ["2a 08 00 00 03 e8 00 00 01 00", "WRITE(10), 1 block at LBA 1000, FUA"],
  ["88 00 00 00 00 08 00 00 00 00 00 00 00 08 00 00", "READ(16), 8 blocks at LBA 34359738368"],
])("the CDB %s is described as %s", (cdb, text) => {
  expect(describeCdb(hex(cdb))).toBe(text);
});

test.each([
  ["27 80 60 08 e8 03 00 40 00 00 00 00 28 00 00 00", "READ FPDMA QUEUED, 8 blocks at LBA 1000, tag 5"],
  ["27 80 61 00 00 00 00 40 00 01 00 00 f8 00 00 00", "WRITE FPDMA QUEUED, 65536 blocks at LBA 4294967296, tag 31"],
  ["27 80 25 00 e8 03 00 40 00 00 00 00 00 01 00 00", "READ DMA EXT, features 00h, count 256, LBA 1000"],
  ["27 80 ef 82 00 00 00 00 00 00 00 00 00 00 00 00", "SET FEATURES, features 82h, count 0, LBA 0"],
  ["27 80 fa 00 00 00 00 00 00 00 00 00 00 00 00 00", "ATA command FAh, features 00h, count 0, LBA 0"],
])("the command FIS %s is described as %s", (fis, text) => {
  expect(describeCommandFis(hex(`${fis} 00 00 00 00`))).toBe(text);
});

test.each([
  ["34 40 50 00 00 00 00", "status DSC DRDY"],
  ["34 40 00 01 01 14 eb", "status 0"],
  ["34 40 41 40 e8 03 00", "status ERR DRDY, error UNC, LBA 1000"],
  ["34 40 61 84 00 00 00", "status ERR DF DRDY, error ABRT ICRC, LBA 0"],
])("the result FIS that begins %s is described as %s", (fis, text) => {
  expect(describeResultFis(hex(fis + " 00".repeat(13)))).toBe(text);
});
