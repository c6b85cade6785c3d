import { getBe32, parseSense, parseTrimRanges, setBe16, setBe32, setBe64, toHex } from "@scil/sas-wire";
import { describe, expect, test } from "vitest";
import { hex, registers } from "../../testing/fake-drive.js";
import { ABORTED, scriptedDrive, TRIM } from "./testing/scripted-drive.js";

const filled = (bytes, value) => new Uint8Array(bytes).fill(value);
const unreadable = (lba) => registers(0x51, 0x40, lba);

function unmap(disk, ...extents) {
  const list = new Uint8Array(8 + 16 * extents.length);
  setBe16(list, 2, 16 * extents.length);
  extents.forEach(([lba, blocks], index) => {
    setBe64(list, 8 + 16 * index, lba);
    setBe32(list, 16 + 16 * index, blocks);
  });
  const cdb = hex("42 00 00 00 00 00 00 00 00 00");
  setBe16(cdb, 7, list.length);
  return disk.run(cdb, "out", list);
}

/** Each block fails until it is written. */
function spoil(disk, ...bad) {
  disk.fail = ({ code, lba, sectors }) => {
    const hit = bad.find((at) => code === 0x42 && at >= lba && at < lba + sectors && !disk.sectors.has(at));
    return hit === undefined ? undefined : unreadable(hit);
  };
}

describe("VERIFY", () => {
  test("is split where one ATA command cannot carry it, and names the block that fails", () => {
    const disk = scriptedDrive();
    spoil(disk, 70_000);
    const { codes, sense } = disk.run("af 00 00 00 00 00 00 02 00 00 00 00");
    expect(codes).toEqual([0x42, 0x42]);
    expect(parseSense(sense)).toEqual({ key: 3, asc: 0x11, ascq: 0, information: 70_000 });
  });

  test("with a byte check gives the offset of the first difference, even beyond the first megabyte", () => {
    const disk = scriptedDrive();
    const data = new Uint8Array(4096 * 512);
    expect(disk.run("2f 02 00 00 00 00 00 10 00 00", "out", data).status).toBe(0);
    data[1_500_000] = 1;
    const { sense } = disk.run("2f 02 00 00 00 00 00 10 00 00", "out", data);
    expect(parseSense(sense)).toEqual({ key: 0xe, asc: 0x1d, ascq: 0, information: 1_500_000 });
  });

  test("can compare every block with one", () => {
    const disk = scriptedDrive();
    disk.run("41 00 00 00 00 08 00 00 04 00", "out", filled(512, 7));
    expect(disk.run("2f 06 00 00 00 08 00 00 04 00", "out", filled(512, 7)).status).toBe(0);
    expect(disk.run("2f 06 00 00 00 08 00 00 05 00", "out", filled(512, 7)).error).toBe("0e/1d/00");
  });

  test("follows the write of a WRITE AND VERIFY", () => {
    const disk = scriptedDrive();
    expect(disk.run("2e 02 00 00 00 08 00 00 01 00", "out", filled(512, 7))).toMatchObject({
      status: 0,
      codes: [0x61, 0x42, 0x60],
      transferredBytes: 512,
    });
  });
});

describe("UNMAP", () => {
  test("becomes TRIM ranges of at most 65,535 sectors, beyond 32 bits of address", () => {
    const disk = scriptedDrive(TRIM, { identity: { sectors: 2 ** 35 } });
    expect(unmap(disk, [2 ** 34, 65_540], [9, 0]).status).toBe(0);
    expect(disk.extra).toMatchObject([{ registers: "06 01 00 00 00 40 00 00 00 00 01 00", how: "dma out" }]);
    expect(parseTrimRanges(disk.extra[0].data)).toEqual([
      { lba: 2 ** 34, sectors: 65_535 },
      { lba: 2 ** 34 + 65_535, sectors: 5 },
    ]);
  });

  test("keeps to the drive's limit on pages", () => {
    const disk = scriptedDrive(TRIM, { identity: { maxTrimPages: 2 } });
    unmap(disk, ...Array.from({ length: 130 }, (_, index) => [index * 2, 1]));
    expect(disk.extra.map(({ data }) => data.length)).toEqual([1024, 512]);
  });

  test("trims nothing if one range is off the disk", () => {
    const disk = scriptedDrive(TRIM);
    expect(unmap(disk, [0, 1], [2 ** 20, 1]).error).toBe("05/21/00");
    expect(disk.extra).toEqual([]);
  });

  test.each([
    [[], false, undefined, 0x00],
    [["trim"], false, 0x80, 0x80],
    [["trim"], true, undefined, 0x00],
    [TRIM, true, 0xe4, 0xc0],
  ])("with %j and unmapNeedsZeroes %s is offered just as it is advertised", (flags, unmapNeedsZeroes, b2, capacity) => {
    const disk = scriptedDrive(flags, { options: { unmapNeedsZeroes } });
    expect(disk.run("12 01 b2 00 40 00", "in", 64).data[5]).toBe(b2);
    expect(getBe32(disk.run("12 01 b0 00 40 00", "in", 64).data, 24)).toBe(b2 ? 256 : 0);
    expect(disk.run("9e 10 00 00 00 00 00 00 00 00 00 00 00 20 00 00", "in", 32).data[14]).toBe(capacity);
    expect(unmap(disk, [0, 1]).error).toBe(b2 ? undefined : "05/20/00");
  });
});

describe("WRITE SAME", () => {
  test.each([
    ["zeroes, on a drive that trims to zeroes", TRIM, 0, 1, 0],
    ["other data", TRIM, 5, 0, 3],
    ["zeroes, on a drive that promises nothing", ["trim"], 0, 0, 3],
  ])("with UNMAP trims only if the data will read back: %s", (_, flags, value, trims, written) => {
    const disk = scriptedDrive(flags);
    expect(disk.run("41 08 00 00 00 08 00 00 03 00", "out", filled(512, value)).status).toBe(0);
    expect([disk.extra.length, disk.sectors.size]).toEqual([trims, written]);
  });

  test("refuses no blocks, and more than the Block Limits page allows", () => {
    const disk = scriptedDrive();
    const limits = disk.run("12 01 b0 00 40 00", "in", 64).data;
    expect(limits[4]).toBe(1);
    for (const blocks of [0, getBe32(limits, 40) + 1]) {
      const cdb = hex("93 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00");
      setBe32(cdb, 10, blocks);
      expect(disk.run(cdb).error).toBe("05/24/00");
    }
  });
});

test.each([
  ["34 00 00 0f ff ff 00 00 01 00", "34 00 00 0f ff ff 00 00 02 00"],
  ["0b 0f ff ff 00 00", "0b 10 00 00 00 00"],
  ["01 00 00 00 00 00", "2b 00 00 10 00 00 00 00 00 00"],
])("PRE-FETCH, SEEK and REZERO only check the address: %s", (onDisk, beyond) => {
  const disk = scriptedDrive();
  expect(disk.run(onDisk)).toMatchObject({ status: 0, codes: [] });
  expect(disk.run(beyond).error).toBe("05/21/00");
});

describe("bad blocks", () => {
  const reassign = (disk) => disk.run("07 00 00 00 00 00", "out", hex("00 00 00 08 00 00 00 05 00 00 00 06"));

  test("are rewritten by REASSIGN BLOCKS, and good ones are left alone", () => {
    const disk = scriptedDrive();
    spoil(disk, 6);
    expect(reassign(disk).status).toBe(0);
    expect([...disk.sectors.keys()]).toEqual([6]);
  });

  test.each([
    ["stay bad", unreadable(5), "03/11/04", 1],
    ["fail for another reason", ABORTED, "0b/00/00", 0],
  ])("that %s fail REASSIGN BLOCKS", (_, failure, error, written) => {
    const disk = scriptedDrive();
    disk.fail = ({ code }) => (code === 0x42 ? failure : undefined);
    expect([reassign(disk).error, disk.sectors.size]).toEqual([error, written]);
  });

  test("are rewritten by a FORMAT UNIT that certifies, which then trims the whole drive", () => {
    const disk = scriptedDrive(TRIM);
    spoil(disk, 6, 900_000);
    expect(disk.run("04 10 00 00 00 00", "out", hex("00 80 00 00")).status).toBe(0);
    expect([...disk.sectors.keys()]).toEqual([6, 900_000]);
    expect(parseTrimRanges(disk.extra[0].data).reduce((sum, { sectors }) => sum + sectors, 0)).toBe(2 ** 20);
  });

  test.each([
    ["3f 40 00 00 00 09 00 00 00 00", "55"],
    ["9f d1 00 00 00 00 00 00 00 09 00 00 00 00 00 00", "aa"],
  ])("are made by WRITE LONG %s", (cdb, features) => {
    const disk = scriptedDrive(["writeUncorrectable"]);
    expect(disk.run(cdb).status).toBe(0);
    expect(disk.extra[0].registers).toBe(`45 ${features} 09 00 00 40 00 00 00 00 01 00`);
  });
});

describe("buffers and security protocols", () => {
  const MICROCODE = ["downloadMicrocode", "segmentedMicrocode"];

  test.each([
    ["3b 02 00 00 00 00 00 02 00 00", 512, "e8 00 00 00 00", "00", "pio out"],
    ["3b 05 00 00 00 00 02 02 00 00", 0x20200, "92 07 01 00 00", "01", "pio out"],
    ["3b 07 00 02 04 00 00 04 00 00", 1024, "92 03 00 02 01", "02", "pio out"],
    ["3b 0f 00 00 00 00 00 00 00 00", 0, "92 0f 00 00 00", "00", "non-data none"],
    ["b5 01 12 34 00 00 00 00 02 01 00 00", 513, "5f 01 00 34 12", "02", "dma out"],
  ])("%s reaches the drive", (cdb, bytes, start, count, how) => {
    const disk = scriptedDrive(["writeBuffer", "trustedComputing", ...MICROCODE]);
    expect(disk.run(cdb, "out", bytes)).toMatchObject({ status: 0, transferredBytes: bytes });
    expect(disk.extra).toMatchObject([{ registers: `${start} 00 00 00 00 00 ${count} 00`, how }]);
  });

  test("the new revision shows after a download", () => {
    const disk = scriptedDrive(MICROCODE);
    disk.drive.firmware = "FW02NEW!";
    disk.run("3b 05 00 00 00 00 00 02 00 00", "out", 512);
    expect(String.fromCharCode(...disk.run("12 00 00 00 24 00", "in", 36).data.subarray(32))).toBe("NEW!");
  });

  test("what comes back is cut to the allocation, and a protocol that the drive aborts is an invalid field", () => {
    const disk = scriptedDrive(["readBuffer", "trustedComputing"]);
    disk.answer = ({ fis, data }) => (fis[3] === 0 ? void data.fill(9) : ABORTED);
    expect(toHex(disk.run("3c 03 00 00 00 00 00 00 04 00", "in", 4).data)).toBe("09 00 02 00");
    expect(toHex(disk.run("3c 02 00 00 00 00 00 00 02 00", "in", 512).data)).toBe("09 09");
    expect(toHex(disk.run("a2 00 00 00 00 00 00 00 00 03 00 00", "in", 512).data)).toBe("09 09 09");
    expect(disk.run("a2 01 00 00 80 00 00 00 00 01 00 00", "in", 512).error).toBe("05/24/00");
  });
});

describe("SANITIZE", () => {
  const FLAGS = ["sanitize", "sanitizeBlockErase", "sanitizeOverwrite"];
  const halfway = () => registers(0x50, 0, 0x8000).fill(0x40, 13, 14);

  test("without IMMED waits for the drive", () => {
    const disk = scriptedDrive(FLAGS);
    disk.answer = () => (disk.extra.length < 4 ? halfway() : registers(0x50, 0));
    expect(disk.run("48 02 00 00 00 00 00 00 00 00").status).toBe(0);
    expect(disk.extra.map(({ registers }) => registers.slice(0, 5))).toEqual(["b4 12", "b4 00", "b4 00", "b4 00"]);
  });

  test("with IMMED leaves reads to say that it is in progress", () => {
    const disk = scriptedDrive(FLAGS);
    disk.answer = halfway;
    expect(disk.run("48 82 00 00 00 00 00 00 00 00").status).toBe(0);
    disk.fail = () => ABORTED;
    const { error, sense } = disk.run("28 00 00 00 00 00 00 00 01 00", "in", 512);
    expect([error, toHex(sense.subarray(15))]).toEqual(["02/04/1b", "80 80 00"]);
  });

  test("overwrites only with a pattern that 32 bits can hold", () => {
    const disk = scriptedDrive(FLAGS);
    expect(disk.run("48 81 00 00 00 00 00 00 06 00", "out", hex("82 00 00 02 ab cd")).status).toBe(0);
    expect(disk.extra[0].registers).toBe("b4 14 ab cd ab 40 cd 57 4f 00 82 00");
    expect(disk.run("48 81 00 00 00 00 00 00 07 00", "out", hex("01 00 00 03 01 02 03")).error).toBe("05/26/00");
  });

  test("is out of sequence on a frozen drive", () => {
    const disk = scriptedDrive(FLAGS);
    disk.answer = () => registers(0x51, 0x04, 3);
    expect(disk.run("48 02 00 00 00 00 00 00 00 00").error).toBe("05/2c/00");
  });
});
