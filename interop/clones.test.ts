import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { tryExec } from "./support/exec.js";
import { writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";

/** Dumps of real drives cannot be kept here, so they are tested where a folder of them is at hand. */
const DRIVES = process.env.SCIL_DRIVES ?? fileURLToPath(new URL("../../shared/drives", import.meta.url));
const realDumps = (kind) =>
  existsSync(join(DRIVES, kind)) ? readdirSync(join(DRIVES, kind)).map((name) => [name, join(DRIVES, kind, name)]) : [];

const MADE_UP = {
  ata: {
    model_name: "EXAMPLE  EX4000",
    firmware_version: "EX01",
    user_capacity: { blocks: 7814037168 },
    logical_block_size: 512,
    physical_block_size: 4096,
    smart_status: { passed: false },
    ata_smart_attributes: {
      table: [{ id: 5, value: 1, worst: 1, thresh: 5, flags: { value: 0x33 }, raw: { value: 1975 } }],
    },
  },
  sas: {
    scsi_vendor: "EXAMPLE",
    scsi_product: "EX600",
    scsi_revision: "E1",
    user_capacity: { blocks: 146515446 },
    logical_block_size: 4096,
    smart_status: { passed: true },
    scsi_grown_defect_list: 56,
  },
};

async function smartctlOnClone(content) {
  const folder = tempFolder();
  writeFileSync(join(folder, "dump"), content);
  const topology = writeTopology(folder, [{ name: "old", clone: "dump" }]);
  return JSON.parse((await tryExec(topology, "smartctl --json -x /dev/scil/old")).stdout);
}

function essentials(report) {
  return {
    model: report.scsi_product ?? report.product ?? report.model_name,
    firmware: report.scsi_revision ?? report.revision ?? report.firmware_version,
    blocks: report.user_capacity.blocks,
    sizes: [report.logical_block_size, report.physical_block_size ?? report.logical_block_size],
    passed: report.smart_status.passed,
    defects: report.scsi_grown_defect_list,
    attributes: report.ata_smart_attributes?.table.map(({ id, value, worst, thresh, raw }) => [
      id,
      value,
      worst,
      thresh,
      raw.value,
    ]),
  };
}

test.each([
  ...Object.entries(MADE_UP).map(([name, report]) => [name, JSON.stringify(report)]),
  ...realDumps("smartctl-json").map(([name, path]) => [name, readFileSync(path, "utf8")]),
])("smartctl says of a clone what it said of the drive: %s", async (_, text) => {
  expect(essentials(await smartctlOnClone(text))).toEqual(essentials(JSON.parse(text)));
});

for (const [name, path] of [...realDumps("blobs"), ...realDumps("identify")]) {
  test(`a clone answers with the drive's own pages: ${name}`, async () => {
    const file = readFileSync(path);
    const dump = name.endsWith(".hex") ? Buffer.from(String(file).replace(/\s/g, ""), "hex").swap16() : file;
    const section = (tag) => (dump.includes(tag) ? dump.subarray(dump.indexOf(tag) + 8) : undefined);
    const identify = section("IDFY") ?? dump;
    const text = (from, to) =>
      String(Buffer.from(identify.subarray(from, to)).swap16())
        .replaceAll("\0", "")
        .trim();
    const clone = essentials(await smartctlOnClone(file));
    expect(clone).toMatchObject({
      model: text(54, 94),
      firmware: text(46, 54),
      blocks: identify.readUIntLE(200, 6) || identify.readUInt32LE(120),
      passed: section("SMST")?.[3] !== 0,
    });
    const [values, limits] = [section("SMDT"), section("SMTH")];
    if (!values) return;
    const places = Array.from({ length: 30 }, (_, index) => 2 + index * 12).filter((at) => values[at]);
    // smartctl widens the raw value of some attributes, and hides others' normalised ones, by drive.
    for (const [index, [id, value, worst, threshold, raw]] of clone.attributes.entries()) {
      const at = places[index];
      expect([id, value ?? values[at + 3], worst ?? values[at + 4]]).toEqual([
        values[at],
        values[at + 3],
        values[at + 4],
      ]);
      expect([threshold ?? limits[at + 1], raw]).toEqual([limits[at + 1], values.readUIntLE(at + 5, 6)]);
    }
    expect(clone.attributes).toHaveLength(places.length);
  });
}
