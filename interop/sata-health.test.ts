import { describe, expect, test } from "vitest";
import { inExec } from "./support/exec.js";
import { SCIL, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";

const DISK = "/dev/scil/disk";
const INJECT = `${process.execPath} ${SCIL} ctl inject disk`;
const COMPLAINT = /warning|failed|invalid|unknown|unexpected|checksum/i;

/** Runs the steps in turn on one new disk, and gives the output of each, which ends with its exit status. */
async function run(...steps) {
  const topology = writeTopology(tempFolder(), [{ name: "disk", type: "sata-disk", size: "1GiB" }]);
  const script = steps.map((step) => `{ ${step}; } 2>&1; echo "exit $?"; echo @@@`).join("; ");
  return (await inExec(topology, `set +e; ${script}`)).split("\n@@@\n");
}

function rawValues(output) {
  const rows = output.matchAll(/^ *(\d+) \S+ +0x[0-9a-f]{4} .* (\d+)$/gm);
  return Object.fromEntries(Array.from(rows, ([, id, raw]) => [id, Number(raw)]));
}

describe("a SATA disk under smartctl", () => {
  test("has every section of the full report, and draws no complaint", async () => {
    const [full, older] = await run(`smartctl -x ${DISK}`, `smartctl -a ${DISK}`);
    for (const report of [full, older]) {
      // A column's heading, the key to the flags, and a counter's name.
      expect(report.replace(/WHEN_FAILED|prefailure warning|Command failed due to ICRC/g, "")).not.toMatch(COMPLAINT);
      expect(report).toMatch(/test result: PASSED.*No Errors Logged.*No self-tests have been logged.*exit 0$/s);
    }
    expect(full).toMatch(/Current Temperature: +35 Celsius.*Temperature History Size.*Read: Disabled/s);
    expect(full).toMatch(/Lifetime Power-On Resets.*No Defects Logged.*Command failed due to ICRC error/s);
  });

  test("shows a bad block as pending, then as an error and a failed self-test, then as reallocated", async () => {
    const [, pending, read, errors, tested, , healed] = await run(
      `${INJECT} bad-blocks lba=1234567`,
      `smartctl -A -l defects ${DISK}`,
      `sg_dd if=${DISK} blk_sgio=1 of=/dev/null bs=512 skip=1234560 count=8`,
      `smartctl -A -l error -l xerror ${DISK}`,
      `smartctl -C -t short ${DISK}; smartctl -A -l selftest -l xselftest ${DISK}`,
      `sg_dd if=/dev/zero of=${DISK} blk_sgio=1 bs=512 seek=1234567 count=1`,
      `smartctl -C -t long ${DISK}; smartctl -A -l selftest -l devstat ${DISK}`,
    );
    expect(rawValues(pending)).toMatchObject({ 5: 0, 187: 0, 197: 1, 198: 0 });
    expect(pending).toMatch(/^ +0 +1234567 /m);
    expect(read).toMatch(/exit [1-9]\d*$/);
    expect(errors.match(/Error: UNC .*at LBA = 0x0012d687 = 1234567/g)).toHaveLength(2);
    expect(errors).toMatch(/^Device Error Count: 1$.*^ATA Error Count: 1$/ms);
    expect(rawValues(errors)[187]).toBe(1);
    expect(tested.match(/# 1 +Short captive +Completed: read failure +50% +0 +1234567/g)).toHaveLength(2);
    expect(rawValues(tested)[198]).toBe(1);
    expect(rawValues(healed)).toMatchObject({ 5: 1, 196: 1, 197: 0, 198: 0 });
    expect(healed).toMatch(/# 1 +Extended captive +Completed without error/);
    expect(healed).toMatch(/ 1 +--- +Number of Reallocated Logical Sectors/);
  });

  test("finds a bad block with a selective self-test only inside its spans", async () => {
    const [, outside, inside, running] = await run(
      `${INJECT} bad-blocks lba=5000`,
      `smartctl -C -t select,0-4999 -t select,5001-max ${DISK}; smartctl -l selftest ${DISK}`,
      `smartctl -C -t select,10-20 -t select,4000+2000 ${DISK}; smartctl -l selftest -l selective ${DISK}`,
      `smartctl -t select,next -t afterselect,on ${DISK}; smartctl -l selective ${DISK}`,
    );
    expect(outside).toMatch(/# 1 +Selective captive +Completed without error/);
    expect(inside).toMatch(/# 1 +Selective captive +Completed: read failure +50% +0 +5000/);
    expect(inside).toMatch(/ 2 +4000 +5999 +Completed_read_failure \[50% left\] \(5000-/);
    expect(running).toMatch(/ 1 +21 +31 +Self_test_in_progress.*selected spans, read-scan remainder/s);
  });

  test("keeps over a power loss only the error recovery limits that were set for power-on", async () => {
    const [, before, after, reset] = await run(
      `smartctl -l scterc,70,80,p ${DISK}; smartctl -l scterc,30,40 ${DISK}`,
      `smartctl -l scterc ${DISK}; smartctl -l scterc,p ${DISK}`,
      `${INJECT} power-loss; smartctl -l scterc ${DISK}`,
      `smartctl -l scterc,reset ${DISK}; smartctl -l scterc,p ${DISK}`,
    );
    expect(before).toMatch(/Read: +30 .*Write: +40 .*Read: +70 .*Write: +80 /s);
    expect(after).toMatch(/Read: +70 .*Write: +80 /s);
    expect(reset).toMatch(/Read: Disabled.*Write: Disabled/s);
  });

  test("counts a CRC error, and clears the phy's count when asked", async () => {
    const [, counted, cleared] = await run(
      `${INJECT} crc-error opcode=read times=1; sg_dd if=${DISK} blk_sgio=1 of=/dev/null bs=512 count=1`,
      `smartctl -A -l sataphy,reset ${DISK}`,
      `smartctl -A -l sataphy ${DISK}`,
    );
    expect(counted).toMatch(/^0x0001 +2 +1 /m);
    expect(cleared).toMatch(/^0x0001 +2 +0 /m);
    expect(rawValues(cleared)[199]).toBe(1);
  });

  test("shows the temperature, hours and attributes that faults set", async () => {
    const [, warm, failing] = await run(
      `${INJECT} temperature celsius=58; ${INJECT} power-on-hours hours=40000`,
      `smartctl -H -A -l scttemp ${DISK}`,
      `${INJECT} attribute id=5 value=10 raw=2000; smartctl -H ${DISK}`,
    );
    expect(rawValues(warm)).toMatchObject({ 9: 40000, 194: 58 });
    expect(warm).toMatch(/PASSED.*Min\/Max Temperature: +35\/58 Celsius/s);
    expect(failing).toMatch(/FAILED!.*Reallocated_Sector_Ct .* FAILING_NOW 2000\n.*exit 24$/s);
  });

  test("keeps the settings that it is given, and starts and aborts a self-test", async () => {
    const [set, got, running, aborted] = await run(
      `smartctl -S on -o on -l scterc,70,300 -s wcreorder,off -s wcache-sct,off ${DISK}`,
      `smartctl -c -l scterc -g wcreorder -g wcache ${DISK}`,
      `smartctl -t long ${DISK}; smartctl -c ${DISK}`,
      `smartctl -X ${DISK}; smartctl -l selftest ${DISK}`,
    );
    expect(set).toMatch(/exit 0$/);
    expect(got).toMatch(/Write cache is: +Disabled.*Wt Cache Reorder: Disabled.*Data Collection: Enabled/s);
    expect(got).toMatch(/Read: +70 .*Write: +300 /s);
    expect(running).toMatch(/Please wait 2 minutes.*Self-test routine in progress/s);
    expect(aborted).toMatch(/# 1 +Extended offline +Aborted by host/);
  });

  test("stays in standby however it is asked about its health", async () => {
    const ask = `smartctl -n standby -i ${DISK}`;
    const [, first, second, full, mode] = await run(
      `hdparm -y ${DISK}`,
      ask,
      ask,
      `smartctl -x ${DISK}`,
      `hdparm -C ${DISK}`,
    );
    for (const answer of [first, second]) expect(answer).toMatch(/STANDBY mode.*exit 2$/s);
    expect(full).toMatch(/exit 0$/);
    expect(mode).toMatch(/drive state is: +standby/);
  });
});
