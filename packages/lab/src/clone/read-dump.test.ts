import { buildIdentifyDevice, buildSmartThresholds, parseIdentifyDevice } from "@scil/sas-wire";
import { Random } from "@scil/sci-base";
import { expect, test } from "vitest";
import { InputError } from "../input/input-error.js";
import { readDump } from "./read-dump.js";

const IDENTIFY = buildIdentifyDevice({
  ...parseIdentifyDevice(new Uint8Array(0)),
  model: "MADE  UP 3000",
  serial: "MU123",
  firmware: "F1",
  sectors: 2 ** 33,
  flags: new Set(["lba48", "smart"]),
});
const HEX = Buffer.from(IDENTIFY)
  .swap16()
  .toString("hex")
  .replace(/(.{4})/g, "$1 ")
  .replace(/(.{39}) /g, "$1\n");
const REPORT = {
  device: { protocol: "ATA" },
  model_name: "MADE  UP 3000",
  firmware_version: "F1",
  user_capacity: { blocks: 2 ** 33 },
  logical_block_size: 512,
  physical_block_size: 4096,
};
const read = (content) => readDump("dump", Buffer.from(content));
const section = (tag, bytes) =>
  Buffer.concat([Buffer.from(tag), Buffer.of(0, 0, bytes.length >> 8, bytes.length), bytes]);
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["raw data", IDENTIFY],
  ["a blob", section("IDFY", IDENTIFY)],
  ...Object.entries({
    hex: `\n/dev/sda:\n${HEX}`,
    JSON: `$ smartctl -j\n${JSON.stringify(REPORT, null, 1)}\n$`,
  }).flatMap(([name, text]) => [
    [name, text],
    [`${name} with a mark and CRLF`, `\ufeff${text.replaceAll("\n", "\r\n")}`],
    [`${name} in UTF-16`, utf16(`\ufeff${text}`)],
    [`${name} in UTF-16BE, unmarked`, utf16(text).swap16()],
  ]),
])("%s is recognised by its content", (_, content) => {
  expect(read(content)).toMatchObject({ type: "sata-disk", model: "MADE  UP 3000", firmware: "F1", blocks: 2 ** 33 });
});

test("a masked serial number is left out, and the checksum that it breaks is ignored", () => {
  expect(read(IDENTIFY.slice().fill(0xff, 20, 40))).toMatchObject({ serial: undefined, firmware: "F1" });
});

test("a blob without a status is failing if a pre-failure attribute has reached its threshold", () => {
  const blob = (value) => {
    const values = new Uint8Array(512);
    values.set([5, 1, 0, value, value, 7], 2);
    const thresholds = buildSmartThresholds([{ id: 5, threshold: 36 }]);
    return Buffer.concat([section("IDFY", IDENTIFY), section("SMDT", values), section("SMTH", thresholds)]);
  };
  expect(read(blob(37)).profile.failing).toBe(false);
  expect(read(blob(36)).profile).toMatchObject({ failing: true, attributes: [{ id: 5, threshold: 36, raw: 7 }] });
});

test.each([
  [JSON.stringify({ ...REPORT, device: { protocol: "NVMe" } }), "an NVMe drive"],
  [JSON.stringify({ scsi_product: "TAPE", device_type: { scsi_value: 1 } }), "only disks"],
  [
    JSON.stringify({ smartctl: { messages: [{ string: `${"/long".repeat(20)}: Permission denied` }] } }),
    "Permission denied",
  ],
  [JSON.stringify({ smartctl: {}, devices: [] }), "list of drives"],
  ["ATA device, with non-removable media\n\tModel Number: MADE UP", "--Istdout"],
  ['{"model_name": "cut', "cut short"],
  ["smartctl 7.3 2022-02-28", "--json"],
  [HEX.slice(0, 400), "this has 80"],
  [new Uint8Array(512), "no model"],
  [IDENTIFY.slice().fill(0x85, 0, 2), "an ATAPI drive"],
  [section("IDFY", IDENTIFY).subarray(0, 100), "cut short"],
  ["", "not a drive's dump"],
])("a dump of something else is refused (%#)", (content, cause) => {
  expect(() => read(content)).toThrow(new RegExp(`^dump(:1)?: .*${cause}`));
});

test.each([
  ['$ smartctl -j\n{\n"a": 1\n"b": 2\n}', "dump:4: the JSON is damaged"],
  [HEX.replace("\n", "\n[…]"), "dump:2: this line is not"],
])("damage is reported with its line (%#)", (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test("hexadecimal words may be masked with x", () => {
  const masked = HEX.replace("4d55 3132 3320", "xxxx XXXX xx20");
  expect(read(masked)).toMatchObject({ serial: undefined, firmware: "F1" });
});

test("a damaged dump is read, or refused as input", () => {
  const random = new Random(7);
  const samples = [IDENTIFY, section("IDFY", IDENTIFY), HEX, JSON.stringify(REPORT)];
  for (let round = 0; round < 2000; round++) {
    const bytes = Buffer.from(samples[round % samples.length]);
    for (let edit = 0; edit < 3; edit++) bytes[random.uint32() % bytes.length] = random.uint32();
    try {
      expect(read(bytes).type).toBe("sata-disk");
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  }
});
