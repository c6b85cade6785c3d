import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inExec } from "./support/exec.js";
import { writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";

const DISK = "/dev/scil/disk";
const IDENTIFY_WITH_REGISTERS = "a1 08 2e 00 01 00 00 00 00 ec 00 00";
const SMART_STATUS = "85 06 20 00 da 00 00 00 00 00 4f 00 c2 00 b0 00";

/** Runs a script beside one SATA disk, and gives both of its output streams. */
function run(script, quirks = []) {
  const topology = join(tempFolder(), "topology.json");
  const devices = [{ name: "disk", type: "sata-disk", size: "1GiB", model: "ABCDEF", serial: "SN1234" }];
  writeFileSync(topology, JSON.stringify({ version: 1, devices, ...(quirks.length > 0 && { quirks }) }));
  return inExec(topology, `exec 2>&1; ${script}`);
}

test("IDENTIFY with CK_COND returns both its data and the registers, in a descriptor", async () => {
  const output = await run(`sg_raw -r 512 -o data ${DISK} ${IDENTIFY_WITH_REGISTERS} || true; wc -c < data`);
  expect(output).toMatch(/Descriptor format.*Recovered Error/);
  expect(output).toMatch(/ATA pass through information available[\s\S]*ATA Status Return/);
  expect(output).toMatch(/^512$/m);
});

test("with strict sense, the format of pass-through sense follows D_SENSE", async () => {
  const ask = `sg_raw ${DISK} ${SMART_STATUS} || true`;
  const output = await run(`${ask}; sdparm --set=D_SENSE=1 ${DISK}; ${ask}`, ["strict-sense"]);
  expect(output.match(/(Fixed|Descriptor) format/g)).toEqual(["Fixed format", "Descriptor format"]);
});

test.each([
  [[], ["c24f00", "2cf400"]],
  [["lost-registers"], ["000000", "000000"]],
])("with quirks %j, SMART RETURN STATUS gives %j before and after a failure", async (quirks, registers) => {
  const ask = `sg_raw ${DISK} ${SMART_STATUS} || true`;
  const output = await run(`${ask}; scil ctl inject disk smart-failing; ${ask}`, quirks);
  expect([...output.matchAll(/lba=0x(\w+)/g)].map(([, lba]) => lba)).toEqual(registers);
});

test("a PIO command that is labelled as DMA ends, and the disk works afterwards", async () => {
  const mislabelled = `sg_raw -t 5 -r 512 ${DISK} a1 0c 0e d0 01 00 4f c2 00 b0 00 00 > /dev/null || true`;
  expect(await run(`${mislabelled}; sg_dd if=${DISK} blk_sgio=1 of=/dev/null bs=512 count=8`)).toMatch(
    /8\+0 records in/,
  );
});

test("asking after a disk in standby does not wake it", async () => {
  const ask = `smartctl -n standby -i ${DISK} || echo "exit $?"`;
  const output = await run(`hdparm -y ${DISK}; ${ask}; sg_turs ${DISK}; sg_requests ${DISK}; sg_inq ${DISK}; ${ask}`);
  expect(output.match(/is in STANDBY mode.*\nexit 2/g)).toHaveLength(2);
  expect(output).toMatch(/Low power condition on/);
});

test("a disk that promises zeroes after TRIM keeps UNMAP behind an adapter that needs them", async () => {
  const output = await run(`hdparm -I ${DISK}; sg_opcodes ${DISK}`, ["unmap-needs-zeroes"]);
  expect(output).toMatch(/Deterministic read ZEROs after TRIM[\s\S]* Unmap/);
});

test("page 89h keeps IDENTIFY's swapped strings, and INQUIRY and page 80h are readable", async () => {
  const output = await run(`sg_vpd -r -p 0x89 ${DISK} | tr -cd 'A-Z0-9'; sg_inq ${DISK}; sg_vpd -p sn ${DISK}`);
  expect(output).toMatch(/NS2143.*BADCFE/);
  expect(output).toMatch(/Product identification: ABCDEF/);
  expect(output).toMatch(/Unit serial number: +SN1234/);
});

test.each([
  ["sdparm --all", /Power condition[\s\S]*Informational exceptions/],
  ["sg_logs -a", /Current temperature = \d+ C[\s\S]*Self-test results[\s\S]*Informational Exceptions/],
  ["sg_vpd -a", /ATA information/],
  ["sg_opcodes", /Start stop unit/],
  ["sg_opcodes --rctd --mask", /Send diagnostic/],
])("%s has no complaint", async (tool, expected) => {
  const output = await run(`${tool} ${DISK}`);
  expect(output).toMatch(expected);
  expect(output).not.toMatch(/warning|failed|illegal|invalid|too short|truncated|unable|bad |>>/i);
});

test("sdparm's settings reach the drive", async () => {
  const output = await run(
    `sdparm --clear=WCE ${DISK}; hdparm -W ${DISK}; sdparm --set=DEXCPT ${DISK}; smartctl -i ${DISK}`,
  );
  expect(output).toMatch(/write-caching = +0/);
  expect(output).toMatch(/SMART support is: Disabled/);
});

test("a stopped disk is not ready until it is started", async () => {
  const state = `hdparm -C ${DISK}; sg_turs ${DISK} > /dev/null 2>&1 && echo ready || echo "exit $?"`;
  const output = await run(`sg_start --stop ${DISK}; ${state}; sg_start --start ${DISK}; ${state}`);
  expect(output).toMatch(/standby\nexit 2\n[\s\S]*active\/idle\nready/);
});

test("a self-test that SEND DIAGNOSTIC starts shows in REQUEST SENSE, and in the log once aborted", async () => {
  const output = await run(
    `sg_senddiag --selftest=2 ${DISK}; sg_requests ${DISK}; sg_senddiag --selftest=4 ${DISK}; sg_logs -p 0x10 ${DISK}`,
  );
  expect(output).toMatch(/self-test in progress/);
  expect(output).toMatch(/background extended \[2\]\n.*aborted by SEND DIAGNOSTIC/);
});

test("the soft reset protocol returns the disk's signature, and the disk works afterwards", async () => {
  const reset = `sg_raw ${DISK} 85 02 20${" 00".repeat(13)} || true`;
  const output = await run(`${reset}; sg_dd if=${DISK} blk_sgio=1 of=/dev/null bs=512 count=8`);
  expect(output).toMatch(/error=0x1\s+count=0x1 lba=0x000001[\s\S]*8\+0 records in/);
});

test("sdparm reads every mode page of a zoned disk, and sg_opcodes its task functions", async () => {
  const topology = writeTopology(tempFolder(), [{ name: "zoned", type: "sata-disk", size: "1GiB", zoneSize: "64MiB" }]);
  const output = await inExec(topology, "sdparm --all /dev/scil/zoned; sg_opcodes --tmf /dev/scil/zoned");
  expect(output).toMatch(/EN_BMS +0 .*Abort task.*Logical unit reset/s);
});
