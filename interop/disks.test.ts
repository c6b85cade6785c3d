import { execFileSync } from "node:child_process";
import { AtaCommand, buildInquiryCdb, getLe16, toHex } from "@scil/sas-wire";
import { expect, it } from "vitest";
import { sasHost, sataHost } from "../packages/sas-devices/src/testing/hosts.js";

const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
const run = (tool, args, input) => execFileSync(tool, args, { input, env, encoding: "utf8" }).replace(/[ \t]+/g, " ");
const asHexLines = (bytes) => `${toHex(bytes, "\n")}\n`;

it.each([
  [512, "39062500000"],
  [4096, "4882812500"],
])("hdparm decodes the IDENTIFY data of a 20 TB SATA disk with %i-byte sectors", (blockSize, sectors) => {
  const { data } = sataHost({ sizeBytes: 20e12, blockSize }).command(AtaCommand.IDENTIFY_DEVICE);
  const words = Array.from({ length: 256 }, (_, at) =>
    getLe16(data, at * 2)
      .toString(16)
      .padStart(4, "0"),
  );
  const text = run("hdparm", ["--Istdin"], `${words.join(" ")}\n`);
  for (const line of [
    "Model Number: SCIL SATA DISK",
    `LBA48 user addressable sectors: ${sectors}`,
    `Logical Sector size: ${blockSize} bytes`,
    "Queue depth: 32",
    "*udma6",
    "* Write cache",
    "* Native Command Queueing",
    "* Deterministic read ZEROs after TRIM",
    "Identifier: 5000000000abcdef",
    "Checksum: correct",
  ]) {
    expect(text).toContain(line);
  }
});

it.each([
  ["sg_inq", [], buildInquiryCdb(255), ["Product identification: SAS DISK", "CmdQue=1"]],
  ["sg_vpd", [], buildInquiryCdb(255, 0x80), ["Unit serial number: SC0000ABCDEF"]],
  [
    "sg_vpd",
    [],
    buildInquiryCdb(255, 0x83),
    ["0x5000000000abcdef", "Relative target port: 0x1", "Serial Attached SCSI"],
  ],
  ["sg_vpd", [], buildInquiryCdb(255, 0xb0), ["Maximum transfer length: 16384 blocks", "descriptor count: 256"]],
  ["sg_vpd", [], buildInquiryCdb(255, 0xb1), ["7200 rpm", "3.5 inch"]],
  ["sg_vpd", [], buildInquiryCdb(255, 0xb2), ["(LBPU): 1", "(LBPRZ): 1"]],
  ["sdparm", ["--all", "--transport=sas"], "5a 08 19 00 00 00 00 01 00 00", ["ITNLT 2000"]],
  ["sdparm", ["--all"], "5a 08 3f 00 00 00 00 01 00 00", ["WCE 1", "D_SENSE 0"]],
])("%s decodes a SAS disk's page (%#)", (tool, args, cdb, lines) => {
  const text = run(tool, [...args, "--inhex=-"], asHexLines(sasHost().command(cdb).data));
  for (const line of lines) expect(text).toContain(line);
});
