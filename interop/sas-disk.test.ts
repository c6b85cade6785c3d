import { describe, expect, test } from "vitest";
import { inExec } from "./support/exec.js";
import { startServe, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { tryTool } from "./support/tools.js";

const NODE = "/dev/scil/disk";
const topology = () => writeTopology(tempFolder(), [{ name: "disk", type: "sas-disk", size: "1GiB" }]);
const run = (script) => inExec(topology(), script);
/** smartctl's exit status is a mask of the disk's troubles. */
const REPORT = `smartctl --json=c -x ${NODE} || true`;

describe("a SAS disk", () => {
  test.each([
    [
      "smartctl -x",
      /SMART Health Status: OK.*Elements in grown defect list: 0.*negotiated logical link rate: phy enabled; 6 Gbps/s,
    ],
    ["sdparm --all", /WCE +1 .*SWP +0 .*STANDBY_Z +0 /s],
    ["sg_logs -a", /Total uncorrected errors = 0.*Self-test results page.*Background scan results page/s],
    ["sg_vpd -a", /Maximum transfer length: 16384 blocks/],
    ["sg_opcodes", /Sanitize, block erase.*Get LBA status/s],
  ])("is described by %s without a complaint", async (tool, expected) => {
    const output = await run(`${tool} ${NODE}`);
    expect(output).toMatch(expected);
    // Remarks in brackets explain a field's value, and the host's IDENTIFY frame need give no reason.
    const report = output.replace(/\[.*\]|attached reason: .*/g, "");
    expect(report).not.toMatch(
      /fail(?!ure mode)|invalid(?! DWORD)|illegal|unknown|not support|too short|warning(?!: +Enabled)|>>/i,
    );
  });

  test("shows smartctl a bad block when it is read, tested and written", async () => {
    const output = await run(`
      scil ctl inject disk bad-blocks lba=1000 >/dev/null
      if sg_raw -r 512 ${NODE} 28 00 00 00 03 e8 00 00 01 00 2>/dev/null; then exit 1; fi
      if sg_senddiag --selftest=5 ${NODE} >/dev/null 2>&1; then exit 1; fi
      ${REPORT}; echo; smartctl -l background ${NODE}
      sg_write_same --lba=1000 --num=1 ${NODE}; sg_verify --lba=1000 ${NODE}
      sg_reassign --address=5,6 ${NODE}
      ${REPORT}`);
    const [before, after] = output.match(/^\{.*/gm).map((line) => JSON.parse(line));
    expect(before.scsi_error_counter_log.read.total_uncorrected_errors).toBe(1);
    expect(before.scsi_self_test_0.lba_first_failure.value).toBe(1000);
    expect(output).toMatch(/0+3e8 +\[3,11,0\] +Require Write or Reassign Blocks command/);
    expect([before.scsi_grown_defect_list, after.scsi_grown_defect_list]).toEqual([0, 3]);
  });

  test("obeys sdparm and sg_start", async () => {
    const output = await run(`
      sdparm -q --clear=WCE ${NODE}; sdparm -q --set=SWP ${NODE}; sdparm -q --get=WCE ${NODE}
      sg_write_same --lba=0 --num=1 ${NODE} 2>&1 || true
      sg_start --pc=3 ${NODE}; sg_requests ${NODE} 2>&1`);
    expect(output).toMatch(/WCE +0 .*Data protect.*Standby condition activated by command/is);
  });

  test("keeps over a power loss what sdparm saves, and nothing else", async () => {
    const output = await run(`
      sdparm -q --save --clear=WCE ${NODE}; sdparm -q --set=RCD ${NODE}
      scil ctl inject disk power-loss; sg_turs ${NODE} >/dev/null 2>&1 || true
      sdparm -q --get=WCE,RCD ${NODE}
      sdparm -q --save --set=WCE ${NODE}; sdparm -q --get=WCE ${NODE}`);
    expect(output).toMatch(/WCE +0 .*def: +1, sav: +0\]\nRCD +0 .*\nWCE +1 .*sav: +1/);
  });

  test("takes smartctl's settings, and lets sg_logs reset its counters", async () => {
    const output = await run(`
      smartctl -S off ${NODE}; smartctl -s rcache,off ${NODE}; smartctl -l sasphy,reset ${NODE}
      scil ctl inject disk bad-blocks lba=0; sg_verify ${NODE} 2>/dev/null || true
      sg_logs --sp --page=ve ${NODE}; sg_logs --reset ${NODE}; sg_logs --page=ve ${NODE}`);
    expect(output).toMatch(/GLTSD bit set.*Read cache disabled.*uncorrected errors = 1.*uncorrected errors = 0/s);
  });

  test("tells sdparm of its link, and sg_opcodes of its task functions", async () => {
    const output = await run(`sdparm -t sas -p pcd ${NODE}; sg_opcodes --tmf --repd ${NODE}`);
    expect(output).toMatch(/NOP +1 .*NLLR +10 .*ASIP +1 .*HMILR +8 .*HMALR +10 /s);
    expect(output).toMatch(/Abort task\n.*Abort task set.*Clear task set.*Logical unit reset.*Query task.*I_T nexus/s);
  });

  test("passes libiscsi's suites for its block commands", async () => {
    const suites = [
      "Inquiry",
      "ModeSense6",
      "WriteSame16",
      "Verify16",
      "WriteVerify16",
      "GetLBAStatus",
      "Sanitize.BlockErase",
    ];
    const url = (await startServe(topology())).url("disk");
    const names = suites.map((suite) => `SCSI.${suite}`).join();
    const { status, stdout } = await tryTool("iscsi-test-cu", "--dataloss", "--allow-sanitize", "-t", names, url);
    expect(status, stdout).toBe(0);
    expect(stdout).toMatch(/^ +tests +(\d+) +\1 +\1 +0 /m);
  });
});
