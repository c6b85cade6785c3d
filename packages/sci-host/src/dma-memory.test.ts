import { expect, test } from "vitest";
import { DmaMemory } from "./dma-memory.js";

function mapped(memory, buffer) {
  const address = { high: 0, low: 0 };
  memory.map(buffer, address);
  return address;
}

test("a mapped buffer is reached in place, even one that is not aligned", () => {
  const memory = new DmaMemory();
  const buffer = new Uint8Array(17).subarray(1);
  const { high } = mapped(memory, buffer);
  expect(memory.span(high, 0, 16)).toBe(buffer);
  memory.write32(high, 4, 0x04030201);
  expect([...buffer.subarray(4, 8), memory.read32(high, 4)]).toEqual([1, 2, 3, 4, 0x04030201]);
  expect(memory.strayAccesses).toBe(0);
});

test("an access past a buffer's end, or after it is unmapped, finds nothing and is counted", () => {
  const memory = new DmaMemory();
  const address = mapped(memory, new Uint8Array(16));
  expect(memory.span(address.high, 8, 9)).toBeUndefined();
  memory.unmap(address);
  expect(memory.span(address.high, 0, 1)).toBeUndefined();
  expect(memory.read32(0, 0)).toBe(0xffffffff);
  expect([memory.strayAccesses, memory.mappedBuffers]).toEqual([3, 0]);
});

test("the address that has been free the longest is used next", () => {
  const memory = new DmaMemory();
  const [first, second, third] = [1, 2, 3].map(() => mapped(memory, new Uint8Array(4)));
  for (const address of [second, first, third]) memory.unmap(address);
  expect([1, 2, 3, 4].map(() => mapped(memory, new Uint8Array(4)).high)).toEqual([
    second.high,
    first.high,
    third.high,
    4,
  ]);
});
