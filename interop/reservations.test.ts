// Many initiators on one disk: libiscsi judges the gateway, and sg_persist the SAS disk itself.
import { expect, test } from "vitest";
import { inExec } from "./support/exec.js";
import { startServe, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { runTool } from "./support/tools.js";

const topology = (type) => writeTopology(tempFolder(), [{ name: "disk", type, size: "1GiB" }]);

test.each(["sas-disk", "sata-disk"])("two iSCSI initiators share a %s by reservations", async (type) => {
  const url = (await startServe(topology(type))).url("disk");
  const suites = "SCSI.Prin*,SCSI.Prout*,SCSI.MultipathIO.Simple,SCSI.MultipathIO.Reset,SCSI.Reserve6";
  const output = await runTool("iscsi-test-cu", "--dataloss", "--normal", `--test=${suites}`, url, url);
  expect(output).toMatch(/tests +29 +29 +29 +0/);
  expect(output).not.toMatch(/SKIPPED.*(RESERVE|PROUT|PRIN|multipath|reset)/i);
});

test("sg_persist registers, reserves, preempts and clears on a SAS disk", async () => {
  const persist = "sg_persist --no-inquiry --device=/dev/scil/disk";
  const output = await inExec(
    topology("sas-disk"),
    `sg_turs /dev/scil/disk || true
    ${persist} --report-capabilities
    ${persist} --out --register --param-sark=fedcba9876543211
    ${persist} --out --reserve --param-rk=fedcba9876543211 --prout-type=5
    ${persist} --out --release --param-rk=fedcba9876543210 --prout-type=5 2>/dev/null || echo "wrong key: $?"
    ${persist} --read-full-status
    ${persist} --out --preempt-abort --param-rk=fedcba9876543211 --param-sark=fedcba9876543211 --prout-type=3
    ${persist} --read-reservation
    ${persist} --out --clear --param-rk=fedcba9876543211
    ${persist} --read-keys`,
  );
  expect(output).toMatch(/\(CRH\): 1.*Exclusive Access, all registrants: 1/s);
  expect(output).toContain("wrong key: 24");
  expect(output).toMatch(/Key=0xfedcba9876543211.*Reservation holder.*registrants only.*SAS address: 0x5/s);
  expect(output).toMatch(/generation=0x2, Reservation follows.*type: Exclusive Access\n/s);
  expect(output).toMatch(/generation=0x3, there are NO registered reservation keys/);
});
