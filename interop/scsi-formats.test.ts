import { spawnSync } from "node:child_process";
import { buildDeviceIdentificationPage, buildProvisioningPage, toHex } from "@scil/sas-wire";
import { expect, test } from "vitest";
import { hex, registers, rig } from "../packages/sati/src/testing/fake-drive.js";

/** What one of sg3_utils or sdparm makes of some bytes. It must not complain. */
function decode(bytes, tool, ...args) {
  const input = toHex(bytes).replace(/(.{47}) /g, "$1\n");
  const { error, status, stdout, stderr } = spawnSync(tool, args, { input: `${input}\n`, encoding: "utf8" });
  expect({ error, status, stderr }).toEqual({ error: undefined, status: 0, stderr: "" });
  return stdout.replace(/\s+/g, " ");
}

const disk = rig({ sectors: 2 ** 35, physicalSectorExponent: 3 }, { maxTransferBytes: 2 ** 20 });
const reply = (cdb) => disk.run(cdb, "in", 1024).data;

test("sg_inq reads SATI's standard INQUIRY data", () => {
  const text = decode(reply("12 00 00 00 ff 00"), "sg_inq", "--inhex=-", "--descriptors");
  for (const part of [
    "[SPC-4]",
    "CmdQue=1",
    "Vendor identification: ATA",
    "Fake Drive 2000",
    "level: .2A3",
    "SAM-5",
    "SAT-3",
    "SBC-3",
    "ATA-ACS",
  ]) {
    expect(text).toContain(part);
  }
});

test.each([
  ["00", ["Unit serial number", "ATA information", "Block device characteristics"]],
  ["80", ["Unit serial number: SN123"]],
  ["83", ["0x5000c50012345678", "vendor id: ATA", "Fake Drive 2000 Deluxe SN123"]],
  [
    "89",
    [
      "SAT Vendor identification: SCIL",
      "indicates SATA transport",
      "model: Fake Drive 2000 Deluxe",
      "revision: FW01.2A3",
    ],
  ],
  ["b0", ["granularity: 8 blocks", "Maximum transfer length: 2048 blocks"]],
  ["b1", ["7200 rpm", "3.5 inch"]],
])("sg_vpd reads SATI's page %s", (page, parts) => {
  const text = decode(reply(`12 01 ${page} 04 00 00`), "sg_vpd", "--inhex=-");
  for (const part of parts) expect(text).toContain(part);
});

test("sg_vpd reads the names of a SAS port, and a provisioning page", () => {
  const names = buildDeviceIdentificationPage([
    { type: "naa", association: "target-port", value: hex("50 00 c5 00 12 34 56 79") },
    { type: "relative-port", association: "target-port", value: hex("00 00 00 01") },
    { type: "scsi-name", association: "target-device", value: "naa.5000C50012345678" },
  ]);
  expect(decode(names, "sg_vpd", "--inhex=-")).toMatch(
    /Target port:.*Serial Attached SCSI.*0x5000c50012345679.*port: 0x1.*naa\.5000C50012345678/,
  );
  expect(
    decode(buildProvisioningPage({ unmap: true, unmappedReadsZero: true, thin: true }), "sg_vpd", "--inhex=-"),
  ).toMatch(/\(LBPU\): 1.*\(LBPWS\): 0.*\(LBPRZ\): 1.*thin provisioned/);
});

test.each([
  ["1a 00 3f 00 ff 00", ["--six"]],
  ["5a 10 3f 00 00 00 00 04 00 00", []],
])("sdparm reads SATI's answer to %s", (cdb, args) => {
  expect(decode(reply(cdb), "sdparm", "--inhex=-", "--all", ...args)).toMatch(
    /AWRE 1 .*WCE 1 .*DRA 0 .*D_SENSE 0 .*QAM 1 /,
  );
});

test.each([
  ["00 00 00 00 00 00 03 e8", 1000, /Fixed format.*Medium Error.*Unrecovered read error.*Info fld=0x3e8/],
  ["00 00 00 04 00 00 00 00", 2 ** 34, /Descriptor format.*Medium Error.*Unrecovered read error.*0x0000000400000000/],
])("sg_decode_sense finds the unreadable block %s", (field, lba, expected) => {
  const bad = rig({ sectors: 2 ** 35 }).identified();
  bad.fail = () => registers(0x51, 0x40, lba);
  expect(decode(bad.run(`88 00 ${field} 00 00 00 01 00 00`, "in", 512).sense, "sg_decode_sense", "--file=-")).toMatch(
    expected,
  );
});

test("sg_decode_sense finds the refused bit of a CDB", () => {
  const { sense } = disk.run("28 20 00 00 00 00 00 00 01 00", "in", 512);
  expect(decode(sense, "sg_decode_sense", "--file=-")).toMatch(/Invalid field in cdb.*Error in Command: byte 1 bit 5/);
});
