import { Expander } from "@scil/sas-devices";
import { buildSmpRequest, getBe32, PhyOperation, SmpFunction } from "@scil/sas-wire";
import { Random } from "@scil/sci-base";
import { describe, expect, onTestFinished, test } from "vitest";
import { openLab } from "../index.js";
import { createRig, pattern } from "./testing/rig.js";

const DATA = pattern(4096);
const disks = (suffix = "", keys = {}) =>
  ["sas", "sata"].map((kind) => ({ name: kind + suffix, type: `${kind}-disk`, size: "1GiB", ...keys }));
const expander = (name, devices, keys = {}) => ({ name, type: "expander", devices, ...keys });
const absent = (lab) => lab.devices.filter((device) => !device.present).map((device) => device.name);

async function open(...devices) {
  const entries = [];
  const lab = await openLab({ devices }, { onLog: (entry) => entries.push(entry) });
  onTestFinished(() => lab.close());
  return { lab, entries, problems: () => entries.filter(({ kind }) => kind === "problem").map(({ text }) => text) };
}

/** An expander on phy 0 of the controller, with eight phys for disks, for tests that move cables by hand. */
function shelfRig(options = {}, rigOptions = {}) {
  const rig = createRig(rigOptions);
  const { clock, log } = rig;
  const shelf = new Expander({
    name: "shelf",
    clock,
    log,
    random: new Random(1),
    sasAddress: "5000000000000200",
    phyCount: 9,
    upstreamPhys: [8],
    ...options,
  });
  rig.c600.phy(0, 0).plug(shelf.phys[8]);
  const plug = (kind, phy, diskOptions) => {
    const disk = rig.makeDisk(kind, diskOptions);
    shelf.phys[phy].plug(disk.phy);
    return disk;
  };
  const changes = [];
  rig.host.onChange((device, change) => device.parent && changes.push(`${change} ${device.serial} at ${device.phy}`));
  return {
    ...rig,
    shelf,
    plug,
    changes,
    at: (phy) => rig.host.devices.find((device) => device.parent && device.phy === phy),
  };
}

describe.each([true, false])("a cascade with selfConfiguring: %s", (selfConfiguring) => {
  const keys = { selfConfiguring, width: 2 };
  const cascade = () =>
    open(
      expander(
        "top",
        [...disks("0"), expander("mid", [...disks("1", { latencyMs: 3 }), expander("low", disks("2"), keys)], keys)],
        keys,
      ),
    );

  test("keeps each disk's data apart, three expanders deep", async () => {
    const { lab, problems } = await cascade();
    const all = lab.devices.filter(({ blocks }) => blocks > 0);
    for (const [index, disk] of all.entries()) await disk.write(0, pattern(512, index));
    for (const [index, disk] of all.entries()) expect(await disk.read(0, 1)).toEqual(pattern(512, index));
    expect([all.length, lab.device("sata2").parent, problems()]).toEqual([6, "low", []]);
  });

  test("loses and regains a shelf, with no failed or retried I/O on the others, and rereads only what changed", async () => {
    const { lab, entries } = await cascade();
    entries.length = 0;
    let running = true;
    const load = ["sas1", "sata1"].map(async (name) => {
      while (running) await lab.device(name).write(0, DATA);
    });
    await lab.pull("low");
    expect(absent(lab)).toEqual(["low", "sas2", "sata2"]);
    await lab.insert("low");
    running = false;
    await Promise.all(load);
    await lab.device("sata2").write(0, DATA);
    expect([absent(lab), entries.filter(({ kind }) => kind === "recovery")]).toEqual([[], []]);
    expect(new Set(entries.filter(({ change }) => change?.to === "SCANNED").map(({ subject }) => subject))).toEqual(
      new Set(["mid", "low"]),
    );
  });

  test("comes back from a suspend", async () => {
    const { lab } = await cascade();
    await lab.device("sata2").write(0, DATA);
    await lab.suspend();
    await lab.resume();
    expect([absent(lab), await lab.device("sata2").read(0, 8)]).toEqual([[], DATA]);
  });
});

test.each(["sas", "sata"])(
  "a %s disk behind an expander recovers from a bad block, and from a hang by PHY CONTROL",
  async (name) => {
    const { lab, entries } = await open(expander("shelf", disks("", { latencyMs: 1 })));
    const disk = lab.device(name);
    await disk.write(0, DATA);
    lab.inject(name, { kind: "bad-blocks", lba: 9 });
    const reads = await Promise.allSettled(Array.from({ length: 16 }, (_, lba) => disk.read(lba, 1)));
    expect(reads.flatMap(({ reason }) => reason?.lba ?? [])).toEqual([9]);
    lab.inject(name, { kind: "hang" });
    lab.inject(name, { kind: "ignore-reset" });
    expect(await disk.read(0, 8)).toEqual(DATA);
    expect(entries.filter(({ change }) => change?.machine === "SMP target reset").at(-1).change.to).toBe("BACK");
  },
);

test("a disk on phy 5 is found although phy 0 is vacant", async () => {
  const { host, shelf, plug, at } = shelfRig();
  shelf.inject({ kind: "vacant-phy", phy: 0 });
  await host.start();
  plug("sas", 5);
  await host.settled();
  expect(at(5)).toMatchObject({ type: "sas-disk" });
});

test("an empty phy that still reports its old address counts as empty", async () => {
  const { lab } = await open(expander("shelf", disks(), { faults: [{ kind: "stale-address" }] }));
  await lab.pull("sas");
  const response = await lab.device("shelf").smp(buildSmpRequest({ smpFunction: SmpFunction.DISCOVER, phy: 0 }));
  expect([Buffer.from(response.subarray(24, 32)).toString("hex"), absent(lab)]).toEqual([
    lab.device("sas").sasAddress,
    ["sas"],
  ]);
});

test.each(["sas", "sata"])("a %s disk that is pulled at any point of the first scan is left out", async (kind) => {
  for (let step = 0, seen = 1; step < seen; step += 2) {
    const { host, plug, log, clock } = shelfRig();
    const disk = plug(kind, 0);
    plug("sata", 1);
    seen = 0;
    log.subscribe(
      ({ change }) => change?.machine === "core request" && seen++ === step && clock.defer(() => disk.phy.unplug()),
    );
    await host.start();
    disk.phy.unplug();
    await host.settled();
    expect(host.devices.map(({ type, phy }) => `${type} ${phy}`)).toEqual(["expander 0", "sata-disk 1"]);
    expect(seen).toBeGreaterThan(50);
  }
});

test.each(["sas", "sata"])(
  "two %s disks that swap slots are both removed and both added, and get none of each other's I/O",
  async (kind) => {
    const { host, shelf, plug, changes, at, entries, clock } = shelfRig();
    const [one, other] = [plug(kind, 0, { latencyMs: 5 }), plug(kind, 1, { latencyMs: 5 })];
    await host.start();
    const writes = Promise.allSettled([at(0).write(0, DATA), at(1).write(0, DATA)]);
    clock.advance(1);
    [changes.length, entries.length] = [0, 0];
    for (const disk of [one, other]) disk.phy.unplug();
    shelf.phys[0].plug(other.phy);
    shelf.phys[1].plug(one.phy);
    expect((await writes).map(({ reason }) => reason?.delivery)).toEqual(["gone", "gone"]);
    await host.settled();
    const lives = entries.flatMap(({ change }) =>
      change?.machine === "remote device" && /FINAL|STARTING/.test(change.to) ? change.to : [],
    );
    expect(lives).toEqual(["FINAL", "FINAL", "STARTING", "STARTING"]);
    expect(changes.toSorted()).toEqual(["added S1 at 1", "added S2 at 0", "removed S1 at 0", "removed S2 at 1"]);
    for (const phy of [0, 1]) expect(await at(phy).read(0, 8)).toEqual(new Uint8Array(4096));
  },
);

test("a 6 Gb/s SATA disk behind a 3 Gb/s uplink works, once its phy's rate is lowered", async () => {
  const { host, plug, at } = shelfRig({}, { controllers: [{ linkRate: 3 }] });
  const disk = plug("sata", 0);
  await host.start();
  await at(0).write(0, DATA);
  expect(disk.phy.link.rate).toBe(3);
});

test("a SATA disk whose reset makes the expander broadcast a change is never removed", async () => {
  const { host, plug, at, entries } = shelfRig({ linkResetMs: 50 });
  plug("sata", 0);
  await host.start();
  entries.length = 0;
  expect(await at(0).reset("HARD_RESET")).toBe(true);
  await host.settled();
  const states = entries.map(({ change }) => change?.to);
  expect(states.indexOf("SCANNED")).toBeLessThan(states.indexOf("BACK"));
  expect([states.includes("SCANNED"), states.includes("STOPPING")]).toEqual([true, false]);
});

test("a SATA disk behind an expander that sends no first FIS appears after a second reset, or is given up on", async () => {
  const silent = (name, times) => ({
    name,
    type: "sata-disk",
    size: "1GB",
    faults: [{ kind: "missing-signature", times }],
  });
  const { lab } = await open(expander("shelf", [silent("late", 1), silent("never", 99)]));
  expect(absent(lab)).toEqual(["never"]);
  lab.clear("never");
  await lab.settled();
  expect(absent(lab)).toEqual([]);
});

test("five invalid dwords show as 5 in the phy's error log, until it is cleared", async () => {
  const { lab } = await open(expander("shelf", disks()));
  const ask = (smpFunction, operation) => lab.device("shelf").smp(buildSmpRequest({ smpFunction, phy: 1, operation }));
  lab.inject("shelf", { kind: "phy-errors", phy: 1, invalidDwords: 5 });
  expect(getBe32(await ask(SmpFunction.REPORT_PHY_ERROR_LOG), 12)).toBe(5);
  await ask(SmpFunction.PHY_CONTROL, PhyOperation.CLEAR_ERROR_LOG);
  expect(getBe32(await ask(SmpFunction.REPORT_PHY_ERROR_LOG), 12)).toBe(0);
});

test.each(["smp-busy", "smp-silent", "smp-malformed"])(
  "discovery gets past %s, and if it lasts, keeps the disks that it had",
  async (kind) => {
    const { lab, problems } = await open(expander("shelf", disks(), { faults: [{ kind, probability: 0.5 }] }));
    expect(absent(lab)).toEqual([]);
    lab.inject("shelf", { kind });
    lab.inject("shelf", { kind: "broadcast-storm", ms: 1 });
    await lab.settled();
    await lab.device("sata").write(0, DATA);
    expect(problems()).toEqual([expect.stringContaining("an expander does not answer")]);
  },
);

test("a broadcast storm fails no I/O", async () => {
  const { lab, entries } = await open(expander("shelf", disks("", { latencyMs: 1 })));
  entries.length = 0;
  lab.inject("shelf", { kind: "broadcast-storm", ms: 100 });
  for (let round = 0; round < 100; round++) await lab.device("sata").write(0, DATA);
  expect(entries.filter(({ change }) => change?.to === "DISCOVERING").length).toBeGreaterThan(50);
  expect(entries.filter(({ kind }) => kind === "recovery")).toEqual([]);
});

test.each(["top", "left", "right", "low"])(
  "a cable from the lowest expander to %s is reported, and every disk works",
  async (extraLinkTo) => {
    const low = expander("low", disks("2"), { extraLinkTo });
    const { lab, problems } = await open(
      expander("top", [expander("left", [...disks("0"), low]), expander("right", disks("1"))]),
    );
    expect(problems().join()).toMatch(/closes a loop|illegal link/);
    expect(absent(lab)).toEqual([]);
    for (const disk of lab.devices.filter(({ blocks }) => blocks > 0)) await disk.write(0, DATA);
  },
);

test("a stop clears the affiliation, which keeps another initiator out until then", async () => {
  const { host, plug, shelf, makeDisk } = shelfRig();
  plug("sata", 0);
  const stranger = makeDisk("sas").phy;
  shelf.phys[1].plug(stranger);
  await host.start();
  const knock = () =>
    stranger.open({ protocol: "stp", source: "5000000000000999", destination: "5000000000000201", rate: 6 });
  expect(knock()).toBe("stp-resources-busy");
  await host.stop();
  expect(knock()).toMatchObject({ role: "sata-device" });
});

test("a shelf on both controllers shows one SAS disk by two paths, of which one may be lost", async () => {
  const { lab } = await open(expander("shelf", disks(), { dualPath: true }));
  const [first, second] = [lab.device("sas"), lab.device("sas-b")];
  await first.write(0, DATA);
  await lab.pull("shelf");
  expect([await second.read(0, 8), second.serial, second.controller]).toEqual([DATA, first.serial, 1]);
  expect(second.sasAddress).not.toBe(first.sasAddress);
  await lab.pull("sas");
  expect(absent(lab)).toEqual(["shelf", "sas", "sata", "sas-b"]);
});

test("more devices than the controller has remote nodes for get one message, and those that fit work", async () => {
  const { host, plug, texts } = shelfRig({}, { remoteNodes: 9 });
  for (let phy = 0; phy < 6; phy++) plug(phy < 4 ? "sata" : "sas", phy);
  await host.start();
  expect(texts("problem")).toEqual([
    expect.stringMatching(/^2 devices are left out: the controller's remote node table is full/),
  ]);
  for (const disk of host.devices.slice(1)) await disk.write(0, DATA);
  expect(host.devices).toHaveLength(5);
});

test("a full route table leaves out only the devices that it has no room for", async () => {
  const { lab, problems } = await open(expander("top", [expander("low", disks())], { routeIndexes: 1 }));
  expect([absent(lab), problems()]).toEqual([["sata"], ["1 device is left out: an expander's route table is full"]]);
});
