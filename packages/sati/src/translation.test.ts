import { buildIdentifyDevice, parseInquiry, toHex } from "@scil/sas-wire";
import fc from "fast-check";
import { expect, test } from "vitest";
import { commandTable } from "./command-table.js";
import { Translation, Translator } from "./index.js";
import { hex, registers, rig } from "./testing/fake-drive.js";

const CAPACITY_10 = "25 00 00 00 00 00 00 00 00 00";
const CAPACITY_16 = "9e 10 00 00 00 00 00 00 00 00 00 00 00 10 00 00";
const TEST_UNIT_READY = "00 00 00 00 00 00";
const reply = (disk, cdb) => toHex(disk.run(cdb, "in", 1024).data);

test("IDENTIFY is fetched once, and again after a reset", () => {
  const disk = rig();
  expect(disk.translator.queueDepth).toBe(0);
  expect(disk.run(CAPACITY_10, "in", 8).codes).toEqual([0xec]);
  expect(disk.translator.queueDepth).toBe(32);
  expect(disk.run(CAPACITY_10, "in", 8).codes).toEqual([]);
  disk.drive.sectors = 0x100;
  disk.translator.deviceWasReset();
  expect(reply(disk, CAPACITY_10)).toBe("00 00 00 ff 00 00 02 00");
});

test("a failed IDENTIFY fails the command and is not remembered", () => {
  const disk = rig();
  disk.fail = () => registers(0x51, 0x04);
  expect(disk.run(CAPACITY_10, "in", 8).error).toBe("0b/00/00");
  disk.fail = () => undefined;
  expect(reply(disk, CAPACITY_10)).toBe("00 0f ff ff 00 00 02 00");
});

test.each([
  ["512n", {}, "00 00 00 00 00 0f ff ff 00 00 02 00 00 00 00 00"],
  ["512e", { physicalSectorExponent: 3, alignmentOffset: 1 }, "00 00 00 00 00 0f ff ff 00 00 02 00 00 03 00 07"],
  ["4Kn", { logicalSectorBytes: 4096, sectors: 2 ** 33 }, "00 00 00 01 ff ff ff ff 00 00 10 00 00 00 00 00"],
])("READ CAPACITY(16) describes a %s drive", (_, identity, bytes) => {
  expect(reply(rig(identity), CAPACITY_16)).toBe(bytes);
});

test("READ CAPACITY(10) sends the host of a large drive to the longer form", () => {
  expect(reply(rig({ sectors: 2 ** 32 + 5 }), CAPACITY_10)).toBe("ff ff ff ff 00 00 02 00");
});

test.each([{ sectors: 0 }, { logicalSectorBytes: 2 ** 30 }])(
  "a drive with %o has a name but no capacity",
  (identity) => {
    const disk = rig(identity);
    expect(disk.run(CAPACITY_16, "in", 32).error).toBe("02/04/00");
    expect(disk.run("12 00 00 00 24 00", "in", 36).status).toBe(0);
  },
);

test.each([
  ["FW01.2A3", ".2A3"],
  ["AB12", "AB12"],
])("firmware %s is revision %s", (firmware, revision) => {
  const { data } = rig({ firmware }).run("12 00 00 00 24 00", "in", 36);
  expect(parseInquiry(data)).toEqual({ deviceType: 0, vendor: "ATA", product: "Fake Drive 2000", revision });
});

test("the VPD pages that are listed are exactly those that answer", () => {
  const disk = rig();
  expect(reply(disk, "12 01 00 00 ff 00")).toBe("00 00 00 06 00 80 83 89 b0 b1");
  const answers = (page) => disk.run(Uint8Array.of(0x12, 1, page, 0, 255, 0), "in", 255).data[1] === page;
  expect([...Array(256).keys()].filter(answers)).toEqual([0x00, 0x80, 0x83, 0x89, 0xb0, 0xb1]);
});

test("the ATA Information page has fresh IDENTIFY data, byte for byte, and the last signature", () => {
  const disk = rig();
  const signature = registers(0x50, 0x01, 1, 1);
  disk.translator.deviceWasReset(signature);
  disk.identified().drive.flags.delete("writeCacheEnabled");
  const { data } = disk.run("12 01 89 02 3c 00", "in", 572);
  expect(data.subarray(36, 57)).toEqual(Uint8Array.of(...signature, 0xec));
  expect(data.subarray(60)).toEqual(buildIdentifyDevice(disk.drive));
});

test("parameter data is cut to the allocation length and to the buffer", () => {
  expect(rig().run("12 00 00 00 05 00", "in", 96).data).toEqual(hex("00 00 06 02 5b"));
  expect(rig().run("12 00 00 00 60 00", "in", 3).data).toEqual(hex("00 00 06"));
  expect(rig().run("12 00 00 00 00 00", "in", 96)).toMatchObject({ status: 0, transferredBytes: 0 });
});

test("the Caching page follows the drive, and keeps its default", () => {
  const disk = rig();
  expect(reply(disk, "1a 08 08 00 07 00")).toBe("17 00 10 00 08 12 04");
  disk.drive.flags.delete("writeCacheEnabled");
  expect(reply(disk, "1a 08 08 00 07 00")).toBe("17 00 10 00 08 12 00");
  expect(reply(disk, "1a 08 88 00 07 00")).toBe("17 00 10 00 08 12 04");
});

test("TEST UNIT READY asks the drive", () => {
  const disk = rig().identified();
  expect(disk.run(TEST_UNIT_READY)).toMatchObject({ status: 0, codes: [0xe5] });
  disk.fail = () => registers(0x51, 0x04);
  expect(disk.run(TEST_UNIT_READY).error).toBe("02/05/00");
  disk.fail = () => registers(0x71, 0x04);
  expect(disk.run(TEST_UNIT_READY).error).toBe("04/44/00");
});

test("REQUEST SENSE tells of standby, in the format that it asks for", () => {
  const disk = rig();
  expect(reply(disk, "03 00 00 00 fc 00")).toBe("70 00 00 00 00 00 00 0a 00 00 00 00 00 00 00 00 00 00");
  disk.powerMode = 0;
  expect(reply(disk, "03 01 00 00 fc 00")).toBe("72 00 5e 00 00 00 00 00");
});

test.each([
  [{}, [0xea]],
  [{ flags: ["writeCache"] }, [0xe7]],
  [{ flags: [] }, []],
])("SYNCHRONIZE CACHE uses the flush that the drive has", (identity, codes) => {
  expect(rig(identity).identified().run("35 00 00 00 00 00 00 00 00 00")).toMatchObject({ status: 0, codes });
});

test("an unknown command is an invalid operation code, and never reaches the drive", () => {
  expect(rig().identified().run("c5 00 00 00 00 00")).toMatchObject({ status: 2, error: "05/20/00", codes: [] });
});

test("an abandoned translation can be started again", () => {
  const disk = rig();
  expect(disk.translation.start(disk.translator, hex(CAPACITY_10), "in", new Uint8Array(8))).toBe(true);
  expect(reply(disk, "a0 00 00 00 00 00 00 00 00 10 00 00")).toBe(`00 00 00 08${" 00".repeat(12)}`);
});

test("misuse gets a clear error", () => {
  expect(() => new Translation().resume(undefined)).toThrow(/waiting for an ATA command/);
  expect(() => new Translator({ maxTransferBytes: 0 })).toThrow(/positive integer, not 0/);
  expect(() => new Translator({ bestProtocol: "udma" })).toThrow(/not "udma"/);
});

test("any CDB, IDENTIFY data and registers end in a status", () => {
  const sparse = fc.array(fc.oneof({ weight: 4, arbitrary: fc.constant(0) }, fc.nat(255)), {
    maxLength: 16,
    size: "max",
  });
  const input = fc.record({
    format: fc.constantFrom(...commandTable.entries.map(({ format }) => format)),
    rest: sparse,
    identify: fc.uint8Array({ minLength: 512, maxLength: 512 }),
    ending: fc.option(fc.uint8Array({ maxLength: 20 }), { nil: undefined, freq: 2 }),
    length: fc.nat(3000),
  });
  const property = fc.property(input, ({ format, rest, identify, ending, length }) => {
    const translation = new Translation();
    let more = translation.start(
      new Translator(),
      Uint8Array.of(format.opcode, ...rest),
      format.direction,
      new Uint8Array(length),
    );
    for (let sent = 0; more; sent++) {
      expect(sent).toBeLessThan(10_000);
      const isIdentify = translation.command.fis[2] === 0xec;
      if (isIdentify) translation.command.data.set(identify);
      more = translation.resume(isIdentify ? undefined : ending);
    }
    expect(translation.status).toBe(translation.sense.length > 0 ? 2 : 0);
    expect(translation.transferredBytes).toBeLessThanOrEqual(length);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
