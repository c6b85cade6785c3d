import { parseSense, toHex } from "@scil/sas-wire";
import { expect, test } from "vitest";
import { registers, rig } from "./testing/fake-drive.js";

const READ = "28 00 00 00 03 e8 00 00 08 00";

function failing(ending, identity = {}, options = {}) {
  const disk = rig(identity, options).identified();
  disk.fail = () => ending;
  return disk;
}

test.each([
  [0x51, 0x01, "03/13/00"],
  [0x51, 0x02, "02/3a/00"],
  [0x51, 0x04, "0b/00/00"],
  [0x51, 0x08, "06/5a/01"],
  [0x51, 0x10, "05/21/00"],
  [0x51, 0x14, "05/21/00"],
  [0x51, 0x20, "06/28/00"],
  [0x51, 0x40, "03/11/00"],
  [0x51, 0x80, "0b/47/03"],
  [0x51, 0x84, "0b/47/03"],
  [0x51, 0x00, "0b/00/00"],
  [0x71, 0x40, "04/44/00"],
  [0x60, 0x00, "04/44/00"],
  [0xff, 0xff, "0b/00/00"],
])("status %i with error %i is %s", (status, error, sense) => {
  expect(failing(registers(status, error)).run(READ, "in", 4096)).toMatchObject({
    status: 2,
    error: sense,
    transferredBytes: 0,
  });
});

test("an unreadable sector is named in fixed sense", () => {
  const { sense } = failing(registers(0x51, 0x40, 1003)).run(READ, "in", 4096);
  expect(toHex(sense)).toBe("f0 00 03 00 00 03 eb 0a 00 00 00 00 11 00 00 00 00 00");
});

test("a 28-bit drive keeps the top of the LBA in its Device register", () => {
  const ending = registers(0x51, 0x40, 0x000001);
  ending[7] = 0x4a;
  const disk = failing(ending, { queueDepth: 0, flags: ["dma"], sectors: 2 ** 28 - 1 });
  expect(parseSense(disk.run("28 00 0a 00 00 00 00 00 08 00", "in", 4096).sense).information).toBe(0x0a000001);
});

test("an LBA outside the command is not repeated", () => {
  expect(parseSense(failing(registers(0x51, 0x40, 1008)).run(READ, "in", 4096).sense).information).toBeUndefined();
});

test("an LBA too large for fixed sense goes in a descriptor, unless the format is strict", () => {
  const read = (options) =>
    failing(registers(0x51, 0x40, 2 ** 32), { sectors: 2 ** 33 }, options).run(
      "88 00 00 00 00 01 00 00 00 00 00 00 00 01 00 00",
      "in",
      512,
    ).sense;
  expect(toHex(read({}))).toBe("72 03 11 00 00 00 00 0c 00 0a 80 00 00 00 00 01 00 00 00 00");
  expect(toHex(read({ strictSenseFormat: true }))).toBe("70 00 03 00 00 00 00 0a 00 00 00 00 11 00 00 00 00 00");
});

test("the bit that is UNC after a read is write protection after a write", () => {
  expect(failing(registers(0x51, 0x40)).run("2a 00 00 00 00 00 00 00 01 00", "out", 512).error).toBe("07/27/00");
});

test("a device fault does not outlast its command", () => {
  const disk = failing(registers(0x71, 0x04));
  expect(disk.run(READ, "in", 4096).error).toBe("04/44/00");
  disk.fail = () => undefined;
  expect(disk.run(READ, "in", 4096)).toMatchObject({ status: 0, sense: new Uint8Array(0) });
});

test("a locked drive's refusal is a security conflict", () => {
  const disk = rig();
  disk.editIdentify = (data) => data.set([0x07], 256);
  disk.fail = ({ code }) => code !== 0xec && registers(0x51, 0x04);
  expect(disk.run(READ, "in", 4096).error).toBe("05/74/79");
});
