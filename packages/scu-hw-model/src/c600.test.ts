import { buildSspResponse } from "@scil/sas-wire";
import { describe, expect, test } from "vitest";
import { encodeCoalescing } from "./abi/index.js";
import { FakeSasDevice, FakeSataDevice, Rig } from "./testing/rig.js";

function answering(rig) {
  const disk = rig.attach(new FakeSasDevice());
  disk.onFrame = (tag, initiator) => initiator.receiveResponse(tag, buildSspResponse(0));
  rig.smu(0x10, 0x80000000);
  rig.levels.length = 0;
  return disk;
}

describe("registers", () => {
  test("the RAMs are ready only once soft reset is released, and the PLL locks while it is held", () => {
    const { chip } = new Rig();
    chip.write32(0, 0x9c, 0xffffffff);
    expect([chip.read32(0, 0x98), chip.read32(2, 0xe014)]).toEqual([0, 0x1000]);
    chip.write32(0, 0x9c, 0);
    expect([chip.read32(0, 0x98), chip.read32(0, 0x90)]).toEqual([0x30000, 0x007fb0ff]);
  });

  test("the second controller has registers of its own, and nothing lies beyond it", () => {
    const { chip } = new Rig();
    chip.write32(2, 0x4000b4, 7);
    chip.write32(0, 0x9c, 0xffffffff);
    expect([chip.read32(2, 0xb4), chip.read32(2, 0x4000b4), chip.read32(0, 0x4098)]).toEqual([0, 7, 0x30000]);
    expect(chip.read32(0, 0x8000)).toBe(0xffffffff);
  });

  test("posts that make no sense get the bad command event", () => {
    const rig = new Rig();
    for (const post of [0xe00000, 0x400fff, 0xfff, 9]) rig.smu(0, post);
    expect(rig.take()).toEqual(Array(4).fill("event 8/00"));
    expect(rig.problems).toHaveLength(4);
  });
});

describe("the completion queue", () => {
  test("a full ring stops the scheduler and loses nothing, lap after lap", () => {
    const rig = new Rig(4);
    const disk = answering(rig);
    for (let task = 0; task < 20; task++) rig.post(task);
    const entries = rig.take();
    expect(disk.commands).toHaveLength(5);
    for (let lap = 0; lap < 4; lap++) entries.push(...rig.take());
    expect(entries).toEqual(Array.from({ length: 20 }, (_, task) => `task ${task}: 00`));
  });
});

describe("interrupts", () => {
  test("a batch runs after the writes have returned, with one interrupt and no timer", () => {
    const rig = new Rig();
    const disk = answering(rig);
    for (let task = 0; task < 8; task++) rig.post(task);
    expect(disk.commands).toHaveLength(0);
    rig.clock.runDeferred();
    expect([disk.commands.length, rig.levels, rig.clock.runningTimers]).toEqual([8, [true], 0]);
  });

  test("status clears although entries wait, and returns when the mask is toggled", () => {
    const rig = new Rig();
    answering(rig);
    rig.post(1);
    rig.clock.runDeferred();
    rig.smu(0x10, 0x80000000);
    rig.clock.runDeferred();
    expect(rig.levels).toEqual([true, false]);
    rig.smu(0x14, 0xff000000);
    rig.smu(0x14, 0);
    rig.clock.runDeferred();
    expect(rig.levels).toEqual([true, false, true]);
  });

  test("status latches while masked", () => {
    const rig = new Rig();
    answering(rig);
    rig.smu(0x14, 0xffffffff);
    rig.post(1);
    rig.clock.runDeferred();
    expect([rig.chip.read32(0, 0x10), rig.levels]).toEqual([0x80000000, []]);
  });

  test.each([
    [2, 0.3],
    [3, 0],
  ])("with coalescing of 3 or 256 us, %i entries interrupt after %f ms", (count, ms) => {
    const rig = new Rig();
    answering(rig);
    rig.smu(0x18, encodeCoalescing(3, 250));
    const startMs = rig.clock.nowMs;
    for (let task = 0; task < count; task++) rig.post(task);
    expect(rig.clock.runUntil(() => rig.levels.length > 0, 10)).toBe(true);
    expect(rig.clock.nowMs - startMs).toBeCloseTo(ms, 1);
  });
});

describe("unsolicited frames", () => {
  test("frames wait for released slots", () => {
    const rig = new Rig();
    const disk = rig.attach(new FakeSataDevice());
    for (let count = 0; count < 130; count++) disk.sendSignature();
    expect(rig.take()).toHaveLength(126);
    rig.scu(0x6018, 0x80000000 | 126);
    expect(rig.take()).toEqual([126, 127, 0, 1].map((slot) => `frame ${slot} for node`));
  });

  test("a get pointer that wraps one slot early, as Linux's does, never stalls the ring", () => {
    const rig = new Rig();
    const disk = rig.attach(new FakeSataDevice());
    let cycle = 0;
    for (let count = 0; count < 128 * 5; count++) {
      const slot = count % 128;
      disk.sendSignature();
      expect(rig.take(0)).toEqual([`frame ${slot} for node`]);
      if (slot === 126) cycle ^= 0x80;
      if (slot < 127) rig.scu(0x6018, 0x80000000 | cycle | ((slot + 1) % 127));
    }
  });
});
