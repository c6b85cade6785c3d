import { buildIdentifyFrame, Phy, SasDeviceType, SasProtocol } from "@scil/sas-wire";
import { describe, expect, test } from "vitest";
import { createRig, pattern } from "./testing/rig.js";

describe.each(["sas", "sata"])("a %s disk", (kind) => {
  test("is found, keeps what is written, and leaves nothing behind at a stop", async () => {
    const { host, plugDisk, clock, memory, texts } = createRig();
    plugDisk(kind, 2);
    await host.start();
    const [disk] = host.devices;
    expect(disk).toMatchObject({ type: `${kind}-disk`, phy: 2, serial: "S1", blockSize: 512, blocks: 2 ** 21 });
    await disk.write(7, pattern(65536));
    expect(await disk.read(7, 128)).toEqual(pattern(65536));
    await host.stop();
    clock.advance(100);
    expect([clock.runningTimers, memory.mappedBuffers, memory.strayAccesses, texts("problem")]).toEqual([0, 0, 0, []]);
    await expect(disk.read(0, 1)).rejects.toMatchObject({ delivery: "gone" });
  });

  test("refuses a block past its end with the standard's sense", async () => {
    const { host, plugDisk } = createRig();
    plugDisk(kind, 0);
    await host.start();
    await expect(host.devices[0].read(2 ** 21, 1)).rejects.toMatchObject({ name: "ScsiError", senseKey: 5, asc: 0x21 });
  });

  test("takes a write longer than one command can carry", async () => {
    const { host, plugDisk } = createRig();
    plugDisk(kind, 0);
    await host.start();
    const data = new Uint8Array(20 << 20);
    for (let at = 0; at < data.length; at += 4096) data[at] = (at >> 12) % 251;
    await host.devices[0].write(1, data);
    expect(Buffer.compare(await host.devices[0].read(1, data.length / 512), data)).toBe(0);
  });

  test("works again after a stop and a start", async () => {
    const { host, plugDisk } = createRig();
    plugDisk(kind, 0);
    await host.start();
    await host.devices[0].write(0, pattern(512));
    await host.stop();
    await host.start();
    expect(await host.devices[0].read(0, 1)).toEqual(pattern(512));
  });
});

test("far more commands than tags wait their turn, on eight disks of two controllers", async () => {
  const { host, plugDisk } = createRig({ controllers: 2 });
  for (let phy = 0; phy < 8; phy++) plugDisk(phy % 4 ? "sas" : "sata", phy, { latencyMs: 1 });
  await host.start();
  expect(host.devices).toHaveLength(8);
  const jobs = host.devices.flatMap((disk, index) =>
    Array.from({ length: 200 }, async (_, lba) => {
      await disk.write(lba, pattern(512, lba + index));
      if (lba % 50 === 0) await disk.flush();
      expect(await disk.read(lba, 1)).toEqual(pattern(512, lba + index));
    }),
  );
  await Promise.all(jobs);
});

test.each([
  [1, [0, 500, 1000, 1500]],
  [2, [0, 0, 500, 500]],
])("with %i spin-up grants in each interval, disks start in these half seconds: %j", async (spinUpGrants, expected) => {
  const { host, plugDisk, entries } = createRig({ controllers: [{ spinUpGrants }] });
  for (let phy = 0; phy < 4; phy++) plugDisk(phy % 2 ? "sas" : "sata", phy);
  await host.start();
  const grants = entries.filter(({ change }) => change?.from?.endsWith("_POWER")).map(({ atMs }) => atMs);
  expect(grants.map((atMs) => Math.floor((atMs - grants[0] + 0.001) / 500) * 500)).toEqual(expected);
});

/** Cables several phys of the controller to one SAS disk, through phys that all give its address. */
function plugWide(rig, phys) {
  const disk = rig.makeDisk("sas");
  const identity = { deviceType: SasDeviceType.END_DEVICE, sasAddress: "5000000000000100" };
  const near = new Phy({
    offer: () => ({
      maxRate: 6,
      identify: buildIdentifyFrame({ ...identity, initiatorProtocols: SasProtocol.SSP, targetProtocols: 0, phyId: 0 }),
    }),
    linkUp() {},
    linkDown() {},
  });
  near.plug(disk.phy);
  near.train();
  return phys.map((index, phyId) => {
    const identify = buildIdentifyFrame({
      ...identity,
      initiatorProtocols: 0,
      targetProtocols: SasProtocol.SSP,
      phyId,
    });
    const far = new Phy({
      offer: () => ({ maxRate: 6, identify }),
      linkUp() {},
      linkDown() {},
      receivePrimitive: (primitive) => near.send(primitive),
      open: (request) => near.open(request),
    });
    rig.c600.phy(0, index).plug(far);
    return far;
  });
}

const portsOf = ({ host }) => host.adapters[0].controller.core.ports.map((port) => port.phys.map((phy) => phy.index));

test.each([
  [
    [0, 1],
    [[0, 1], [], [], []],
  ],
  [
    [2, 3],
    [[], [], [2, 3], []],
  ],
  [
    [0, 1, 2, 3],
    [[0, 1, 2, 3], [], [], []],
  ],
])("phys %j to one device form one wide port", async (phys, ports) => {
  const rig = createRig();
  plugWide(rig, phys);
  await rig.host.start();
  expect(portsOf(rig)).toEqual(ports);
  expect(rig.host.devices).toHaveLength(1);
  await rig.host.devices[0].write(0, pattern(512));
});

test("a link that comes up late joins its sibling in the lower port", async () => {
  const rig = createRig();
  const [first] = plugWide(rig, [0, 1]);
  first.unplug();
  await rig.host.start();
  expect(portsOf(rig)).toEqual([[], [1], [], []]);
  const [disk] = rig.host.devices;
  rig.c600.phy(0, 0).plug(first);
  await rig.host.settled();
  expect(portsOf(rig)).toEqual([[0, 1], [], [], []]);
  await disk.write(0, pattern(512));
});

test("manual ports leave unlisted phys off, and keep SATA out of a wide port", async () => {
  const rig = createRig({ controllers: [{ ports: [[0, 1], [], [2]] }] });
  rig.plugDisk("sata", 0);
  rig.plugDisk("sas", 2);
  rig.plugDisk("sas", 3);
  await rig.host.start();
  expect(rig.host.devices.map((device) => device.phy)).toEqual([2]);
  expect(rig.texts("problem")).toEqual(["the link is unused: a SATA device cannot join a wide port"]);
});

test.each([
  [[[0], [1, 2]], "port 1 can hold [1], not [1,2]"],
  [[[0, 1], [1]], "phy 1 is in two ports"],
])("the ports %j are refused", (ports, message) => {
  expect(() => createRig({ controllers: [{ ports }] })).toThrow(message);
});

test("a wide port loses and regains a phy under load, with no failed or retried command", async () => {
  const rig = createRig();
  const cables = plugWide(rig, [0, 1]);
  await rig.host.start();
  const [disk] = rig.host.devices;
  for (let round = 0; round < 40; round++) {
    const writes = Array.from({ length: 16 }, (_, lba) => disk.write(lba, pattern(512, round)));
    const index = (round >> 3) & 1;
    if (round % 8 === 0) cables[index].unplug();
    if (round % 8 === 4) rig.c600.phy(0, index).plug(cables[index]);
    await Promise.all(writes);
    rig.clock.advance(1);
    expect(portsOf(rig)[0]).toEqual(round % 8 < 4 ? [1 - index] : [0, 1]);
  }
  expect([await disk.read(15, 1), rig.texts("recovery")]).toEqual([pattern(512, 39), []]);
});
