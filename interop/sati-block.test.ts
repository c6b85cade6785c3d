import { expect, test } from "vitest";
import { inExec } from "./support/exec.js";
import { writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";

const DISK = "/dev/scil/disk";

/** Runs a script in which `fails` is for commands that must not succeed, and `same LBA FILE` checks one block. */
function onDisk(script, keys = {}) {
  const topology = writeTopology(tempFolder(), [{ name: "disk", type: "sata-disk", size: "1GiB", ...keys }]);
  const prelude = `
    fails() { if "$@" 2>&1; then exit 1; fi; }
    same() { sg_verify --16 --lba=$1 --ndo=512 --in=$2 ${DISK}; }
    head -c 512 /dev/zero > zeroes; yes | head -c 512 > text`;
  return inExec(topology, `${prelude}\n${script}`);
}

test("sg3_utils fill, compare and unmap a SATA disk's blocks", async () => {
  const output = await onDisk(`
    sg_write_same --in=text --lba=100 --num=5000 ${DISK}; same 5099 text; same 5100 zeroes
    fails same 100 zeroes
    sg_unmap --force --lba=100 --num=8 ${DISK}; same 107 zeroes; same 108 text
    sg_write_same --16 --unmap --lba=200 --num=8 ${DISK}; same 200 zeroes
    sg_write_verify --in=text --ilen=512 --lba=7 --bytchk=1 ${DISK}; same 7 text
    sg_unmap --force --lba=0 --num=2097152 ${DISK}; same 7 zeroes
    sg_seek --pre-fetch --lba=7 ${DISK}
    sg_vpd -p bl ${DISK}; sg_vpd -p lbpv ${DISK}; sg_readcap --16 ${DISK}`);
  expect(output).toMatch(/miscompare/i);
  expect(output).toMatch(/Maximum unmap block descriptor count: (256|0x100)/);
  expect(output).toContain("(LBPU): 1");
  expect(output).toContain("lbpme=1, lbprz=1");
});

test("sg_write_long spoils a block, and sg_reassign mends it", async () => {
  const output = await onDisk(`
    sg_write_long --wr_uncor --lba=77 ${DISK}; fails sg_verify --lba=70 --count=16 ${DISK}
    sg_reassign --address=77 ${DISK}; sg_verify --lba=70 --count=16 ${DISK}`);
  expect(output).toMatch(/medium or hardware error, reported lba=0x4d/);
});

test("sg_sanitize and FORMAT UNIT leave zeroes", async () => {
  const write = `sg_write_same --in=text --lba=9 --num=1 ${DISK}; same 9 text`;
  const output = await onDisk(`
    ${write}; sg_sanitize --quick --wait --block ${DISK}; same 9 zeroes
    ${write}; sg_raw ${DISK} 04 00 00 00 00 00 2>&1; same 9 zeroes`);
  expect(output).toContain("SCSI Status: Good");
});

test("the drive's buffer can be written and read", async () => {
  const output = await onDisk(`
    sg_write_buffer --mode=data --in=text ${DISK}
    sg_raw -r 512 -o back ${DISK} 3c 02 00 00 00 00 00 02 00 00 2>&1; cmp back text && echo same`);
  expect(output).toContain("same");
});

test("a host-managed disk reports its zones, and says which rule a write broke", async () => {
  const zone = 4 * 131_072;
  const report = `sg_rep_zones --start=${zone} --num=1 ${DISK}`;
  const output = await onDisk(
    `sg_inq ${DISK}; sg_vpd -p zbdch ${DISK}
    sg_write_same --in=text --lba=${zone} --num=8 ${DISK}; ${report}
    fails sg_write_same -v --in=text --lba=${zone + 16} --num=8 ${DISK}
    sg_zone --finish --zone=${zone} ${DISK}; ${report}
    sg_reset_wp --zone=${zone} ${DISK}; ${report}`,
    { zoneSize: "64MiB" },
  );
  expect(output).toMatch(/host managed zoned block/i);
  expect(output).toMatch(/sequential write required zones: 128/);
  expect(output).toMatch(/Implicitly opened.*Write pointer LBA: 0x80008.*Unaligned write command.*Full.*Empty/s);
});
