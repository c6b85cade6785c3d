import { writeDmaSetupFis, writePioSetupFis, writeSetDeviceBitsFis, writeStatusFis } from "@scil/sas-wire";
import { expect, test } from "vitest";
import { Post } from "../abi/index.js";
import { DATA, FakeSasDevice, FakeSataDevice, fillWith, Rig } from "../testing/rig.js";

const FIS = { protocol: 2, head: 0x00258027, command: [0x40030201, 0, 1, 0], elements: [[DATA, 512]] };
const RAW = { ...FIS, type: 3, lengthBytes: 16 };

function send(...tasks) {
  const rig = new Rig();
  const disk = rig.attach(new FakeSataDevice());
  for (const [index, task] of tasks.entries()) rig.post(index + 1, task);
  rig.take();
  return { rig, disk };
}

test("a raw frame completes before a PIO read's frames, which come in portions of 1 KiB", () => {
  const { rig, disk } = send();
  disk.onFis = () => {
    disk.send(writePioSetupFis, true, 2048, 0x50, true);
    disk.host.receiveFis(new Uint8Array(2052).fill(0x46, 0, 1).fill(9, 1028));
  };
  rig.post(1, RAW);
  expect(rig.take()).toEqual(["task 1: 00", "frame 0 for node", "frame 1 for node", "frame 2 for node"]);
  expect([disk.received[0].length, ...disk.received[0].subarray(0, 8)]).toEqual([
    20, 0x27, 0x80, 0x25, 0, 1, 2, 3, 0x40,
  ]);
  expect([rig.frameHeader(2)[1], rig.frameBuffer(1)[1023], rig.frameBuffer(2)[0]]).toEqual([0x46, 0, 9]);
});

test("PIO write data is a raw Data FIS, whatever is left of the command in its first dword", () => {
  const { disk } = send({ ...RAW, head: 0x00308046, lengthBytes: 4 });
  expect([...disk.received[0]]).toEqual([0x46, 0, 0, 0, 1, 2, 3, 0x40]);
});

test.each([
  ["a clean end", 512, 0x50, ["task 1: 00"]],
  ["an error", 0, 0x51, ["frame 0 for node", "task 1: 2e", "event 4/00"]],
  ["a short transfer", 256, 0x50, ["frame 0 for node", "task 1: 24", "event 5/00"]],
])("a DMA command reports %s", (_, bytes, status, entries) => {
  const { rig, disk } = send(FIS);
  disk.host.dataIn(0, bytes, fillWith(1));
  disk.send(writeStatusFis, status, 0);
  expect(rig.take()).toEqual(entries);
});

test("queued commands end in the device's order, and an error leaves the rest to the driver", () => {
  const { rig, disk } = send({ ...FIS, type: 1, tag: 0 }, { ...FIS, type: 1, tag: 31, elements: [[DATA + 512, 512]] });
  disk.send(writeStatusFis, 0x50, 0);
  disk.send(writeDmaSetupFis, 31, true, 512);
  disk.host.dataIn(0, 512, fillWith(3));
  disk.send(writeSetDeviceBitsFis, 0x50, 0, 2 ** 31);
  disk.send(writeSetDeviceBitsFis, 0x51, 0x40, 0);
  expect([rig.take(), rig.bytes[DATA], rig.bytes[DATA + 512]]).toEqual([["task 2: 00", "frame 0 for node"], 0, 3]);
});

test("a queued command that ends without its data is not good", () => {
  const { rig, disk } = send({ ...FIS, type: 1, tag: 0 });
  disk.send(writeSetDeviceBitsFis, 0x50, 0, 1);
  expect(rig.take()).toEqual(["task 1: 2d", "event 5/00"]);
});

test("clearing the tag map detaches queued commands, and the bit clears itself", () => {
  const { rig, disk } = send({ ...FIS, type: 1, tag: 0 });
  rig.scu(0, 0xa);
  disk.send(writeDmaSetupFis, 0, true, 512);
  expect([disk.host.dataIn(0, 512, fillWith(3)), rig.chip.read32(2, 0)]).toEqual(["refused", 8]);
});

test("nothing ends under TX/RX suspension", () => {
  const { rig, disk } = send(FIS);
  disk.host.dataIn(0, 512, fillWith(1));
  rig.node(Post.SUSPEND_TX_RX);
  rig.take();
  disk.send(writeStatusFis, 0x50, 0);
  expect([rig.take(), disk.host.dataIn(0, 1, fillWith(1))]).toEqual([[], "retry"]);
  rig.node(Post.RESUME);
  expect(rig.take()).toEqual(["event 6/00", "task 1: 00"]);
});

test("a disk behind an expander is reached, and answers, through STP connections", () => {
  const rig = new Rig();
  const expander = rig.attach(new FakeSasDevice());
  expander.answer = new FakeSataDevice();
  rig.post(1, FIS);
  rig.take();
  const host = expander.open("stp");
  host.dataIn(0, 512, fillWith(4));
  host.receiveFis(Uint8Array.of(0x34, 0x40, 0x50, 0));
  expect([expander.opens[0].protocol, rig.take(), rig.bytes[DATA]]).toEqual(["stp", ["task 1: 00"], 4]);
});
