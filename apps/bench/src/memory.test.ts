import { expect, test } from "vitest";
import { measureMemory, sampleOver } from "./memory.js";

test("buffers that are kept show as growth, and those that are dropped do not", async () => {
  const MIB = 2 ** 20;
  const kept = [];
  const samples = await sampleOver(10, async () => {
    kept.push(new Uint8Array(MIB));
    new Uint8Array(8 * MIB).fill(1);
  });
  expect(Math.round((samples[9].arrayBufferBytes - samples[0].arrayBufferBytes) / MIB)).toBe(9);
});

test("both loads run to their counts", async () => {
  const { ios, hotPlugs } = await measureMemory(2000, 50);
  expect([ios.at(-1).done, hotPlugs.at(-1).done]).toEqual([2000, 50]);
}, 30_000);
