import { buildSspResponse, buildSspTaskResponse } from "@scil/sas-wire";
import { expect, test } from "vitest";
import { DATA, FakeSasDevice, fillWith, RESPONSE, Rig } from "../testing/rig.js";

const GOOD = buildSspResponse(0);

function send(options) {
  const rig = new Rig();
  const disk = rig.attach(new FakeSasDevice());
  rig.dmaCalls = 0;
  rig.post(5, options);
  rig.take();
  return { rig, disk, initiator: disk.connect() };
}

test("a command crosses with its dwords reversed, and a good read costs 21 DMA calls", () => {
  const { rig, disk, initiator } = send({
    command: [0, 0, 0, 0x28000102, 0, 0, 0],
    tag: 0x7005ffff,
    elements: [[DATA, 512]],
  });
  expect([...disk.commands[0].unit.subarray(12, 16)]).toEqual([0x28, 0, 1, 2]);
  expect(initiator.dataIn(0x6005, 0, 512, fillWith(1))).toBe("refused");
  expect(initiator.dataIn(0x7005, 0, 512, fillWith(7))).toBe("done");
  initiator.receiveResponse(0x7005, GOOD);
  expect([rig.take(), rig.bytes[DATA + 511], rig.bytes[DATA + 512]]).toEqual([["task 5: 00"], 7, 0]);
  expect(rig.dmaCalls).toBeLessThanOrEqual(21);
});

test("write data follows a chain of pairs, across phases that end inside an element", () => {
  const elements = [0, 1, 2, 3, 4].map((index) => [DATA + index * 16, 3]);
  const { rig, initiator } = send({ type: 1, elements });
  for (const [index, [address]] of elements.entries()) rig.bytes.fill(index + 1, address, address + 3);
  const got = new Uint8Array(15);
  const mover = { move: (span, offset) => got.set(span, offset) };
  expect([initiator.dataOut(5, 0, 4, mover), initiator.dataOut(5, 4, 11, mover)]).toEqual(["done", "done"]);
  expect(got.join("")).toBe("111222333444555");
});

test("an underrun is an early response, with the count in the task SRAM", () => {
  const { rig, initiator } = send({ elements: [[DATA, 255]] });
  initiator.dataIn(5, 0, 36, fillWith(1));
  initiator.receiveResponse(5, GOOD);
  expect([rig.take(), rig.chip.read32(2, 0x20052c)]).toEqual([["task 5: 25"], 36]);
});

test("sense data is stored with its dwords reversed, and cut to the driver's 280 bytes", () => {
  const { rig, initiator } = send();
  initiator.receiveResponse(5, buildSspResponse(2, new Uint8Array(400).fill(0x70)));
  expect(rig.take()).toEqual(["task 5: 14"]);
  expect([rig.dwords[RESPONSE / 4 + 2], rig.bytes[RESPONSE + 279], rig.bytes[RESPONSE + 280]]).toEqual([
    0x202, 0x70, 0,
  ]);
});

test.each([
  ["too much read data", { elements: [[DATA, 8]] }, "dataIn", 0, 9, "22"],
  ["too long an XFER_RDY", { type: 1, elements: [[DATA, 8]] }, "dataOut", 0, 9, "1e"],
  ["an XFER_RDY for a read", { elements: [[DATA, 8]] }, "dataOut", 0, 8, "1c"],
  ["read data for a write", { type: 1, elements: [[DATA, 8]] }, "dataIn", 0, 8, "2b"],
  ["a gap in the data", { elements: [[DATA, 8]] }, "dataIn", 4, 4, "20"],
  ["a buffer outside memory", { elements: [[0x7000000, 8]] }, "dataIn", 0, 8, "1f"],
  ["a list shorter than its task", { lengthBytes: 8 }, "dataIn", 0, 8, "1f"],
])("%s ends the task and moves nothing", (_, options, phase, offset, length, code) => {
  const { rig, initiator } = send(options);
  expect(initiator[phase](5, offset, length, fillWith(1))).toBe("refused");
  expect([rig.take(), rig.bytes[DATA + 4]]).toEqual([[`task 5: ${code}`], 0]);
});

test.each([
  ["nak", "16"],
  ["silence", "17"],
])("a command that meets %s fails", (receipt, code) => {
  const { rig, disk } = send();
  disk.receipt = receipt;
  rig.post(6);
  expect(rig.take()).toEqual([`task 6: ${code}`]);
});

test("a task function completes before its response arrives as a frame, however soon the target answers", () => {
  const { rig, disk } = send();
  disk.onFrame = (tag, initiator) => initiator.receiveResponse(tag, buildSspTaskResponse(8));
  rig.post(6, { type: 4, priority: 2 });
  expect(rig.take()).toEqual(["task 6: 00", "frame 1 for node"]);
  expect([rig.frameHeader(1)[1] >>> 24, rig.frameHeader(1)[5] >>> 16, rig.frameBuffer(1)[24]]).toEqual([7, 6, 8]);
});
