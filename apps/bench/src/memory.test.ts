import { expect, test } from "vitest";
import { measureMemory, sampleOver } from "./memory.js";

test("buffers that are kept show as growth, and those that are dropped do not", async () => {
  const MIB = 2 ** 20;
  const kept = [];
  const samples = await sampleOver(10, async () => {
    kept.push(new Uint8Array(MIB), new ArrayBuffer(MIB, { maxByteLength: MIB }));
    new Uint8Array(8 * MIB).fill(1);
  });
  expect(Math.round((samples[9].externalBytes - samples[0].externalBytes) / MIB)).toBe(18);
});

test("both loads run to their counts", async () => {
  const { ios, hotPlugs } = await measureMemory(2000, 50);
  expect([ios.at(-1).done, hotPlugs.at(-1).done]).toEqual([2000, 50]);
}, 30_000);
