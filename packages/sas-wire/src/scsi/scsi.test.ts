import fc from "fast-check";
import { expect, test } from "vitest";
import * as wire from "../index.js";

const { toHex, Sense, Command, ModeFlag } = wire;
const hex = (text) => Uint8Array.from(text.split(" "), (pair) => Number.parseInt(pair, 16));

test.each([
  [wire.invalidCdbField(2, 5), "fixed", "70 00 05 00 00 00 00 0a 00 00 00 00 24 00 00 cd 00 02"],
  [wire.invalidParameterField(258), "descriptor", "72 05 26 00 00 00 00 08 02 06 00 00 80 01 02 00"],
  [
    { ...Sense.UNRECOVERED_READ_ERROR, information: 0 },
    "fixed",
    "f0 00 03 00 00 00 00 0a 00 00 00 00 11 00 00 00 00 00",
  ],
  [
    { ...Sense.WRITE_ERROR, information: 2 ** 40 },
    "descriptor",
    "72 03 0c 00 00 00 00 0c 00 0a 80 00 00 00 01 00 00 00 00 00",
  ],
])("sense %j is encoded and decoded in the %s format", (sense, format, bytes) => {
  expect(toHex(wire.buildSense(sense, format))).toBe(bytes);
  expect(wire.parseSense(hex(bytes))).toEqual(sense);
});

test("sense is described in one line", () => {
  const bytes = wire.buildSense({ ...Sense.UNRECOVERED_READ_ERROR, information: 1000 });
  expect(wire.describeSense(bytes)).toBe("MEDIUM ERROR, 11h/00h (unrecovered read error) at LBA 1000");
  expect(wire.describeSense(hex("12 34 56 78"))).toBe("unrecognised sense data");
});

test("any bytes after a response code decode to a sense key", () => {
  const property = fc.property(
    fc.constantFrom(0x70, 0xf1, 0x72, 0x73),
    fc.uint8Array({ minLength: 3, maxLength: 60, size: "max" }),
    (code, rest) => {
      expect(wire.describeSense(Uint8Array.of(code, ...rest))).toMatch(/, \w\wh\/\w\wh/);
    },
  );
  fc.assert(property, { seed: 1 });
});

test("every format is as long as its operation code says, and is named for it", () => {
  for (const [name, { opcode, serviceAction, usage }] of Object.entries(Command)) {
    expect(usage.length, name).toBe(wire.cdbLengthBytes(usage));
    const shared = [
      "SERVICE_ACTION_IN_16",
      "SERVICE_ACTION_OUT_16",
      "VARIABLE_LENGTH",
      "MAINTENANCE_IN",
      "SANITIZE",
      "ZBC_IN",
      "ZBC_OUT",
    ].map((key) => wire.Opcode[key]);
    expect(serviceAction === undefined ? [wire.Opcode[name]] : shared, name).toContain(opcode);
  }
  expect([0x28, 0xc5].map(wire.opcodeName)).toEqual(["READ(10)", "opcode C5h"]);
});

const table = new wire.CommandTable([Command.READ_10, Command.READ_CAPACITY_16].map((format) => ({ format })));

test("hints, vendor bits and padding after the CDB are let pass", () => {
  expect(table.find(hex("28 1e 00 00 00 00 1f 00 01 c0 ff ff"))?.format).toBe(Command.READ_10);
  expect(table.find(wire.buildReadCapacity16Cdb())?.format).toBe(Command.READ_CAPACITY_16);
});

test.each([
  ["an unknown operation code", "2a 00 00 00 00 00 00 00 01 00", Sense.INVALID_COMMAND_OPERATION_CODE],
  ["an unknown service action", `9e 11${" 00".repeat(14)}`, wire.invalidCdbField(1, 4)],
  ["protection information", "28 20 00 00 00 00 00 00 01 00", wire.invalidCdbField(1, 5)],
  ["NACA", "28 00 00 00 00 00 00 00 01 04", wire.invalidCdbField(9, 2)],
  ["a short CDB", "28 00 00", Sense.INVALID_FIELD_IN_CDB],
])("%s is refused", (_, cdb, sense) => {
  expect(table.find(hex(cdb))).toBeUndefined();
  expect(table.refusal(hex(cdb))).toEqual(sense);
});

test("REPORT LUNS has no well-known units, and refuses other selections", () => {
  expect(wire.answerReportLuns(hex("a0 00 01"))).toEqual(new Uint8Array(8));
  expect(wire.answerReportLuns(hex("a0 00 03"))).toEqual(wire.invalidCdbField(2));
});

function modePages() {
  const control = wire.controlModePage({ set: [ModeFlag.GLTSD], changeable: [ModeFlag.D_SENSE] });
  const pages = new wire.ModePageSet([wire.modePage(0x0a, 1, 6), control, wire.modePage(1, 0, 4)]);
  pages.set(ModeFlag.D_SENSE, true);
  return pages;
}
const DISK = { blocks: 2 ** 33, blockSize: 4096 };
const control = (flags, timeout = "ff ff") => `0a 0a ${flags} 00 00 00 00 00 ${timeout} 00 00`;

test.each([
  ["1a 08 0a 00", `0f 00 10 00 ${control("06")}`],
  ["1a 08 4a 00", `0f 00 10 00 ${control("04", "00 00")}`],
  ["1a 08 8a 00", `0f 00 10 00 ${control("02")}`],
  ["1a 08 3f 00", `13 00 10 00 01 02 00 00 ${control("06")}`],
  ["1a 08 3f ff", `19 00 10 00 01 02 00 00 ${control("06")} 4a 01 00 02 00 00`],
  ["1a 00 01 00", "0f 00 10 08 ff ff ff ff 00 00 10 00 01 02 00 00"],
  ["5a 10 01 00", "00 1a 00 10 01 00 00 10 00 00 00 02 00 00 00 00 00 00 00 00 00 00 10 00 01 02 00 00"],
])("MODE SENSE %s gives its mode data", (cdb, bytes) => {
  expect(toHex(modePages().answerModeSense(hex(cdb), DISK))).toBe(bytes);
});

test.each([
  ["1a 00 08 00", wire.invalidCdbField(2, 5)],
  ["1a 00 0a 02", wire.invalidCdbField(3)],
  ["1a 00 3f 01", wire.invalidCdbField(3)],
])("MODE SENSE %s is refused", (cdb, sense) => {
  expect(modePages().answerModeSense(hex(cdb), DISK)).toEqual(sense);
});

test("a reset returns mode pages to their defaults", () => {
  const pages = modePages();
  expect(pages.get(ModeFlag.D_SENSE)).toBe(true);
  pages.reset();
  expect(pages.get(ModeFlag.D_SENSE)).toBe(false);
});
