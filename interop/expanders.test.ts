import { expect, test } from "vitest";
import { inExec } from "./support/exec.js";
import { complaints, inGuest, pullAndInsert } from "./support/linux.js";
import { writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";

const disks = (suffix = "") =>
  ["sas", "sata"].map((kind) => ({ name: kind + suffix, type: `${kind}-disk`, size: "1GiB" }));
const shelf = (keys = {}) =>
  writeTopology(tempFolder(), [
    { name: "exp", type: "expander", width: 2, phys: 4, enclosure: true, devices: disks(), ...keys },
  ]);
const listed = (output) => Object.fromEntries(JSON.parse(output).devices.map((device) => [device.name, device]));

test("smp_utils reads an expander, and its PHY CONTROL takes a disk away and back", async () => {
  const until = (test) => `until [ ${test} /dev/scil/sas ]; do sleep 0.1; done`;
  const output = await inExec(
    shelf({ selfConfiguring: false }),
    `e=/dev/scil/exp; smp_rep_general $e; smp_rep_manufacturer $e; smp_discover $e; smp_discover_list $e; smp_rep_phy_sata --phy=1 $e
     smp_rep_route_info --phy=0 --index=1 $e; scil ctl inject exp phy-errors phy=3 invalidDwords=5; smp_rep_phy_err_log --phy=3 $e
     smp_phy_control --phy=0 --op=dis $e; ${until("! -e")}; smp_phy_control --phy=0 --op=lr $e; ${until("-e")}; sg_readcap -b /dev/scil/sas`,
  );
  expect(output).toMatch(/number of phys: 7\n.*externally configurable route table: 1.*SAS2 EXPANDER/s);
  for (const line of [
    /phy +0:T:attached:\[5fc1101\w+:00 +t\(SSP\)\] +6 Gbps/g,
    /phy +1:T:attached:\[5fc1101\w+:00 +t\(SATA\)\]/g,
    /phy +5:S:attached:\[\w+:01 +i\(SSP\+STP\+SMP\)\]/g,
  ]) {
    expect(output.match(line), output).toHaveLength(2);
  }
  expect(output).toMatch(
    /affiliation valid: 1.*34 00 50 01 01.*disabled: 1.*invalid dword count: 5\n.*0x200000 0x200\n$/s,
  );
});

test.each([false, true])("sg_ses joins slots to disks and lights the right one, with eiioe: %s", async (eiioe) => {
  const script = `ses="sg_ses /dev/scil/exp-ses"; $ses --join; echo ===
    address=$(scil ls | awk '$4 == "sas" { print $NF }'); $ses --sas-addr=0x$address --set=ident; $ses --dev-slot-num=1 --set=fault
    scil ls --json; echo ===; scil ls`;
  const [joined, json, tree] = (await inExec(shelf({ eiioe }), script)).split("===\n");
  const { sas, sata } = listed(json);
  expect(joined).toMatch(
    new RegExp(
      `Slot 00 .*status: OK.*SAS address: 0x${sas.sasAddress}.*Slot 01 .*SATA_device.*SAS address: 0x${sata.sasAddress}.*Slot 02 .*Not installed`,
      "s",
    ),
  );
  expect([sas.lights, sata.lights]).toEqual([
    { locate: true, fault: false },
    { locate: false, fault: true },
  ]);
  expect(tree).toMatch(/ sas .*\[locate\]\n.* sata .*\[fault\]\n/);
});

test("slot power takes a disk away and back, and a fan, a supply and the heat can be made to fail", async () => {
  const output = await inExec(
    shelf(),
    `ses="sg_ses /dev/scil/exp-ses"; $ses --dev-slot-num=1 --set=devoff; while [ -e /dev/scil/sata ]; do sleep 0.1; done
     $ses --dev-slot-num=1 --clear=devoff; until [ -e /dev/scil/sata ]; do sleep 0.1; done
     for fault in "fan-failure index=2" supply-failure "temperature celsius=65"; do scil ctl inject exp-ses $fault; done
     for part in ps,0 ps,1 coo,2 ts,0; do $ses --index=$part --join | grep -o 'status: .*\\|Temperature=.*'; done`,
  );
  expect(output).toBe("status: Critical\nstatus: OK\nstatus: Critical\nstatus: Critical\nTemperature=65 C\n");
});

test.each([true, false])("libsas runs a two-level cascade, with selfConfiguring: %s", async (selfConfiguring) => {
  const rear = { name: "rear", type: "expander", width: 2, enclosure: true, devices: disks("2") };
  const { stdout, log } = await inGuest(
    shelf({ selfConfiguring, devices: [...disks(), rear] }),
    `check() { dd if=/dev/scil/$1 bs=64k count=8 iflag=direct 2>/dev/null | cmp - /tmp/data && echo $1; }
     head -c 524288 /usr/bin/busybox >/tmp/data
     for name in sas sata sas2 sata2; do dd if=/tmp/data of=/dev/scil/$name bs=64k conv=fsync 2>/dev/null; check $name; done
     echo 'the cables move' >/dev/kmsg; ${pullAndInsert("sas2")}; ${pullAndInsert("sata2")}; check sas2; check sata2; ls /sys/class/enclosure | wc -l`,
  );
  expect(stdout).toBe("sas\nsata\nsas2\nsata2\nsas2\nsata2\n2\n");
  expect(complaints(log.split("the cables move")[0])).toEqual([]);
  expect(log).not.toMatch(/scil: scu/);
});
