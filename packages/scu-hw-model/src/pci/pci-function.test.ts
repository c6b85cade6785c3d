import { Logger, VirtualClock } from "@scil/sci-base";
import { expect, test } from "vitest";
import { EMPTY_ENTRY, encodeCompletionControl, encodeCompletionGet, encodePost, Post, Smu } from "../abi/index.js";
import { PciFunction } from "./pci-function.js";

const SMU = 0xd0000000;

function hosted(controllers = 1) {
  const clock = new VirtualClock();
  const words = new Uint32Array(1024).fill(EMPTY_ENTRY);
  const levels = [];
  const dma = {
    read32: (_, low) => words[low / 4],
    write32: (_, low, value) => words.set([value], low / 4),
    span() {},
  };
  const pci = new PciFunction({
    clock,
    log: new Logger(clock),
    dma,
    controllers,
    interrupt: (level) => levels.push(level),
  });
  pci.writeConfig(0x10, 4, SMU);
  pci.writeConfig(0x18, 4, 0xd0800000);
  const provokeEvent = () => {
    pci.writeMemory(SMU + Smu.COMPLETION_CONTROL, encodeCompletionControl(16, 16));
    pci.writeMemory(SMU + Smu.COMPLETION_GET, encodeCompletionGet(0, 0));
    pci.writeMemory(SMU + Smu.INTERRUPT_MASK, 0);
    pci.writeMemory(SMU + Smu.POST, encodePost(Post.INVALIDATE_NODE, 0, 0));
    clock.advance(1);
  };
  return { pci, words, levels, provokeEvent };
}

test("the header names an Intel SAS controller, and a write cannot change that", () => {
  const { pci } = hosted();
  pci.writeConfig(0, 4, 0);
  expect([pci.readConfig(0, 4), pci.readConfig(8, 4), pci.readConfig(0x3d, 1)]).toEqual([0x1d6b8086, 0x01070006, 1]);
});

test.each([
  [1, [0xffffc000, 0, 0xffc00000]],
  [2, [0xffff8000, 0, 0xff800000]],
])("with %i controllers, writing all ones to the BARs shows their sizes", (controllers, sizes) => {
  const { pci } = hosted(controllers);
  for (const offset of [0x10, 0x14, 0x18]) pci.writeConfig(offset, 4, 0xffffffff);
  expect([0x10, 0x14, 0x18].map((offset) => pci.readConfig(offset, 4))).toEqual(sizes);
});

test("registers answer only while memory decoding is on, and only inside a BAR", () => {
  const { pci } = hosted();
  expect(pci.readMemory(SMU + Smu.CAPACITY)).toBe(0xffffffff);
  pci.writeConfig(4, 2, 0x2);
  expect([pci.readMemory(SMU + Smu.CAPACITY), pci.readMemory(SMU + 0x4000)]).toEqual([0x07ffb0ff, 0xffffffff]);
});

test("nothing is written to memory unless the function is a bus master", () => {
  const { pci, words, provokeEvent } = hosted();
  pci.writeConfig(4, 2, 0x2);
  provokeEvent();
  expect(words[0]).toBe(EMPTY_ENTRY);
});

test("a disabled interrupt shows in the status register, and reaches the pin once it is enabled", () => {
  const { pci, words, levels, provokeEvent } = hosted();
  pci.writeConfig(4, 2, 0x406);
  provokeEvent();
  expect([words[0] >>> 31, pci.readConfig(6, 2), levels]).toEqual([0, 0x8, []]);
  pci.writeConfig(4, 2, 0x6);
  expect(levels).toEqual([true]);
});
