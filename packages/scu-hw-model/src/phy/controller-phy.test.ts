import { parseIdentifyFrame } from "@scil/sas-wire";
import { expect, test } from "vitest";
import { FakeSasDevice, FakeSataDevice, HOST_ADDRESS, Rig } from "../testing/rig.js";

test("a SAS link reports its protocol, speed and IDENTIFY frame, and sends one built from the registers", () => {
  const rig = new Rig();
  const disk = new FakeSasDevice();
  rig.startPhy(2);
  rig.scu(0x958, 1);
  expect(rig.take()).toEqual([]);
  rig.chip.phy(0, 2).plug(disk.phy);
  expect(rig.take()).toEqual(["event 3/24", "event 3/1b", "frame 0 for phy"]);
  expect([...rig.frameHeader(0).subarray(0, 6)]).toEqual([0x10, 0x10000008, 0, 0, 0x5000c500, 1]);
  const { link } = disk.phy;
  expect(link?.protocol === "sas" && parseIdentifyFrame(link.identify)).toMatchObject({
    sasAddress: HOST_ADDRESS,
    phyId: 2,
    initiatorProtocols: 0x0e,
  });
});

test("NOTIFY is sent only once the driver allows spin-up", () => {
  const rig = new Rig();
  const disk = rig.attach(new FakeSasDevice());
  expect(disk.primitives).toEqual([]);
  rig.scu(0x144, 0x80000000);
  rig.take();
  expect(disk.primitives).toEqual(["NOTIFY_ENABLE_SPINUP"]);
});

test("a SATA disk is held asleep, and its signature waits for the protocol engine", () => {
  const rig = new Rig();
  const disk = new FakeSataDevice();
  rig.chip.phy(0, 0).plug(disk.phy);
  rig.startPhy(0, 0x9800);
  expect([rig.take(), disk.phy.link]).toEqual([["event 3/17"], undefined]);
  rig.startPhy(0, 0x8800);
  expect(rig.take()).toEqual(["event 3/25", "event 3/21"]);
  disk.sendSignature();
  expect(rig.take()).toEqual([]);
  rig.scu(0x100, 0x8000);
  expect(rig.take()).toEqual(["frame 0 for phy"]);
  expect(rig.frameHeader(0)[1]).toBe(0x01500034);
});

test("a hard reset reaches the device, and is not reported as a link failure", () => {
  const rig = new Rig();
  const disk = rig.attach(new FakeSasDevice());
  rig.scu(0x100, 0x20004000);
  rig.scu(0x100, 0xc000);
  expect([rig.take(), disk.primitives]).toEqual([["event 3/12"], ["HARD_RESET"]]);
  rig.startPhy();
  expect(rig.take()).toContain("event 3/24");
});

test("a broadcast and a lost link are reported, and the link stays down until the driver restarts it", () => {
  const rig = new Rig();
  const disk = rig.attach(new FakeSasDevice());
  disk.phy.send("BROADCAST_CHANGE");
  disk.phy.unplug();
  disk.phy.plug(rig.chip.phy(0, 0));
  expect(rig.take(100)).toEqual(["event 2/01", "event 3/16"]);
});

test("a wide port carries on with the phy that is left", () => {
  const rig = new Rig();
  const disk = rig.attach(new FakeSasDevice());
  rig.chip.phy(0, 1).plug(disk.addPhy());
  rig.scu(0x1034, 1);
  rig.startPhy(1);
  disk.phy.unplug();
  rig.post(1);
  rig.take();
  expect(disk.commands).toHaveLength(0);
  rig.scu(0x1034, 0);
  rig.take();
  expect(disk.commands).toHaveLength(1);
});
