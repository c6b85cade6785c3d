// Real initiators against the iSCSI target alone, with a plain RAM disk behind it.
import { serveIscsi } from "@scil/iscsi-target";
import { cdbOpcode, Opcode } from "@scil/sas-wire";
import { expect, onTestFinished, test } from "vitest";
import { RamUnit } from "../packages/iscsi-target/src/testing/ram-unit.js";
import { runTool, tryTool } from "./support/tools.js";

async function serveRam() {
  const unit = new RamUnit();
  const name = "iqn.2026-12.local.test:ram";
  const server = await serveIscsi({ port: 0, targets: [{ name, unit }] });
  onTestFinished(() => server.close());
  return { unit, url: `iscsi://127.0.0.1:${server.address.port}/${name}/0` };
}

test.each([
  "iSCSIcmdsn",
  "iSCSIdatasn",
  "iSCSITMF.AbortTaskSimpleAsync",
  ...["Read10Invalid", "Read10Residuals", "Read12Residuals", "Read16Residuals"].map((name) => `iSCSIResiduals.${name}`),
  ...["Write10Residuals", "Write12Residuals", "Write16Residuals"].map((name) => `iSCSIResiduals.${name}`),
])("libiscsi's %s passes", async (name) => {
  const report = await runTool("iscsi-test-cu", "--dataloss", "-t", `ALL.${name}`, (await serveRam()).url);
  // The columns are total, ran, passed and failed. A skipped test counts as passed there.
  expect(report).toMatch(/^\s+tests\s+([1-9]\d*)\s+\1\s+\1\s+0\s/m);
  expect(/Test: [\s\S]*passed/.exec(report)?.[0]).not.toContain("[SKIPPED]");
});

test("QEMU writes and reads back more than one burst in one command", async () => {
  const { unit, url } = await serveRam();
  await runTool("qemu-io", "-f", "raw", "-c", "write -P 0xc3 512 9M", "-c", "read -P 0xc3 512 9M", url);
  expect([unit.bytes.indexOf(0xc3), unit.bytes.indexOf(0, 512)]).toEqual([512, 512 + 9 * 2 ** 20]);
});

test("QEMU does not retry a read from a disk that is gone", async () => {
  const { unit, url } = await serveRam();
  let reads = 0;
  unit.override = ({ cdb }) => {
    if (cdbOpcode(cdb) !== Opcode.READ_10 && cdbOpcode(cdb) !== Opcode.READ_16) return undefined;
    reads++;
    return { delivery: "gone" };
  };
  const { status, stdout } = await tryTool("qemu-io", "-f", "raw", "-c", "read 0 512", url);
  expect({ status, stdout, reads }).toEqual({ status: 1, stdout: "read failed: Input/output error\n", reads: 1 });
});
