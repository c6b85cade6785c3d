import { buildZacReport, getBe32, getBe64, parseSense, toHex } from "@scil/sas-wire";
import { expect, test } from "vitest";
import { Translator } from "../../index.js";
import { ABORTED, scriptedDrive } from "./testing/scripted-drive.js";

const ZONES = [
  { type: 1, condition: 0x0, writePointer: undefined },
  { type: 2, condition: 0x2, writePointer: 0x108 },
  { type: 2, condition: 0x1, writePointer: 0x200 },
  { type: 2, condition: 0xe, writePointer: undefined },
].map((zone, index) => ({ ...zone, sectors: 0x100, startLba: index * 0x100 }));

function zonedDrive() {
  const disk = scriptedDrive([], { identity: { sectors: 0x400 }, hostManaged: true });
  disk.answer = ({ fis, data }) => {
    const zones = ZONES.slice(fis[5]);
    if (fis[2] === 0x4a) data.set(buildZacReport({ zoneCount: zones.length, same: 1, maxLba: 0x3ff, zones }, 1));
  };
  return disk;
}

test("only a host-managed drive has the zoned device type, page and commands", () => {
  const plain = scriptedDrive();
  expect(plain.run("12 01 b6 00 40 00", "in", 64).error).toBe("05/24/00");
  expect(plain.run("94 04 00 00 00 00 00 00 00 00 00 00 00 00 01 00").error).toBe("05/20/00");
  expect(zonedDrive().run("12 00 00 00 24 00", "in", 36).data[0]).toBe(0x14);
  expect(toHex(zonedDrive().run("12 01 b6 00 40 00", "in", 64).data.subarray(0, 4))).toBe("14 b6 00 3c");
});

test("without its signature, a host-managed drive is known by its log, which is read only once", () => {
  const disk = scriptedDrive();
  disk.translator = new Translator();
  disk.drive.flags.add("generalPurposeLogging");
  disk.answer = ({ fis, data }) => void Object.assign(data, fis[4] === 0 ? { 96: 10 } : { 2: 9 });
  for (let round = 0; round < 2; round++) {
    expect(disk.run("12 00 00 00 24 00", "in", 36).data[0]).toBe(0x14);
    disk.translator.deviceWasReset();
  }
  expect(disk.extra).toHaveLength(2);
});

test("a report is big-endian, and with PARTIAL counts only what fits the allocation", () => {
  const { data } = zonedDrive().run("95 00 00 00 00 00 00 00 01 00 00 00 00 80 00 00", "in", 128);
  expect([getBe32(data, 0), getBe64(data, 8), toHex(data.subarray(64, 66))]).toEqual([192, 0x3ff, "02 20"]);
  expect([72, 80, 88].map((at) => getBe64(data, at))).toEqual([0x100, 0x100, 0x108]);
  expect(getBe32(zonedDrive().run("95 00 00 00 00 00 00 00 01 00 00 00 00 80 80 00", "in", 128).data, 0)).toBe(64);
});

test("an action on all zones ignores the address", () => {
  const disk = zonedDrive();
  expect(disk.run("94 04 ff 00 00 00 00 00 00 00 00 00 00 00 01 00").status).toBe(0);
  expect(disk.extra[0].registers).toBe("9f 04 00 00 00 40 00 00 00 01 00 00");
});

test.each([
  ["away from the write pointer", "01 10", "05/21/04", 0x108],
  ["into the next zone", "01 ff", "05/21/05", 0x108],
  ["out of the conventional zones", "00 ff", "05/21/05", undefined],
  ["that would open one zone too many", "02 00", "07/55/0e", undefined],
  ["to a full zone", "03 00", "05/24/00", undefined],
  ["that broke no rule", "01 08", "0b/00/00", undefined],
])("an aborted write %s has its own sense", (_, lba, expected, information) => {
  const disk = zonedDrive();
  disk.fail = () => ABORTED;
  const { error, sense } = disk.run(`2a 00 00 00 ${lba} 00 00 02 00`, "out", 1024);
  expect([error, parseSense(sense).information]).toEqual([expected, information]);
});

test("page B9h is listed only for a drive whose log has positioning ranges", () => {
  const disk = scriptedDrive(["generalPurposeLogging"]);
  expect(disk.run("12 01 00 00 40 00", "in", 64).data).not.toContain(0xb9);
  disk.answer = ({ fis, data }) => {
    if (fis[4] === 0) data[0x47 * 2] = 1;
    else Object.assign(data, { 0: 2, 82: 8, 96: 1, 97: 3, 106: 8, 114: 8 });
  };
  expect(disk.run("12 01 00 00 40 00", "in", 64).data).toContain(0xb9);
  const { data } = disk.run("12 01 b9 00 ff 00", "in", 255);
  expect([data.length, data[96], data[97], getBe64(data, 104), getBe64(data, 112)]).toEqual([
    128,
    1,
    3,
    2 ** 19,
    2 ** 19,
  ]);
});
