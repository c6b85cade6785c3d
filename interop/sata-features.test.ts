import { describe, expect, test } from "vitest";
import { inExec } from "./support/exec.js";
import { writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";

const DISK = "/dev/scil/disk";
const SURE = "--yes-i-know-what-i-am-doing";
const WRITE = `yes scil | head -c 512 > block; sg_raw -s 512 -i block ${DISK} 2a 00 00 00 00 07 00 00 01 00 2>&1`;
const READ = `hdparm --read-sector 7 ${DISK}`;
const WRITTEN_THEN_ERASED = /succeeded\n(6373|7363) [\s\S]*succeeded\n(0000\s){256}/;

const run = (script) => inExec(writeTopology(tempFolder(), [{ name: "disk", type: "sata-disk", size: "4TB" }]), script);

describe("hdparm on a SATA disk", () => {
  test("lists its features without a warning", async () => {
    const output = await run(`hdparm -I ${DISK}`);
    for (const feature of ["SANITIZE feature set", "WRITE_UNCORRECTABLE_EXT", "Segmented DOWNLOAD_MICROCODE"])
      expect(output).toContain(feature);
    expect(output).toMatch(/supported: enhanced erase[\s\S]*Checksum: correct/);
    // The word for the cache size is retired, so hdparm calls that unknown for any drive which leaves it zero.
    expect(output).not.toMatch(/(?<!size += )unknown|warning|bad/i);
  });

  test("sets look-ahead and the power management level", async () => {
    expect(await run(`hdparm -A0 -B100 ${DISK}`)).toMatch(
      /look-ahead += +0 \(off\)[\s\S]*APM_level\s+= 100|APM_level\s+= 100[\s\S]*look-ahead += +0 \(off\)/,
    );
  });

  test("erases it with the password, and not with another", async () => {
    const output = await run(`${WRITE}; hdparm --security-set-pass right ${DISK}; hdparm -I ${DISK}
      hdparm --security-erase wrong ${DISK} 2>&1 || true; ${READ}
      hdparm --security-erase right ${DISK}; ${READ}; hdparm --security-freeze ${DISK}; hdparm -I ${DISK}`);
    expect(output).toMatch(WRITTEN_THEN_ERASED);
    expect(output).toMatch(/\n\t\tenabled\n[\s\S]*\tnot\tenabled\n\tnot\tlocked\n\t\tfrozen\n/);
  });

  test.each(["block-erase", "crypto-scramble", "overwrite hex:00000000"])("sanitizes it by %s", async (method) => {
    const output = await run(`${WRITE}; ${READ}; hdparm ${SURE} --sanitize-${method} ${DISK}
      for poll in 1 2 3 4 5 6 7 8; do hdparm --sanitize-status ${DISK}; done; ${READ}`);
    expect(output).toMatch(/In Process[\s\S]*Completed Without Error/);
    expect(output).toMatch(WRITTEN_THEN_ERASED);
  });

  test("cannot sanitize it once that is frozen", async () => {
    const output = await run(
      `hdparm --sanitize-freeze-lock ${DISK}; hdparm ${SURE} --sanitize-block-erase ${DISK} 2>&1 || true`,
    );
    expect(output).toMatch(/Device in FROZEN state/);
  });

  test("makes a sector bad, and repairs it", async () => {
    const output = await run(`hdparm ${SURE} --make-bad-sector 7 ${DISK}
      sg_verify --lba=7 ${DISK} 2>/dev/null || echo "status $?"; hdparm ${SURE} --repair-sector 7 ${DISK}; ${READ}`);
    expect(output).toMatch(/status (3|18)\n[\s\S]*reading sector 7: succeeded/);
  });

  test.each(["mode3", "mode7"])("loads firmware in %s", async (mode) => {
    const output = await run(`yes NEW2 | head -c 4096 > image
      hdparm ${SURE} --please-destroy-my-drive --fwdownload-${mode} image ${DISK} 2>&1; hdparm -I ${DISK}`);
    expect(output).toMatch(/Firmware Revision: +NEW2/);
  });
});
