import fc from "fast-check";
import { expect, test } from "vitest";
import { BadBlocks } from "./bad-blocks.js";

test("ranges behave as a set of single blocks would, also beyond 32 bits", () => {
  const base = 2 ** 35;
  const step = fc.tuple(fc.boolean(), fc.nat(40), fc.integer({ min: 1, max: 12 }));
  const property = fc.property(fc.array(step), (steps) => {
    const [ranges, model] = [new BadBlocks(), new Set()];
    for (const [adds, at, count] of steps) {
      const blocks = Array.from({ length: count }, (_, index) => base + at + index);
      expect(ranges.firstIn(base + at, count)).toBe(blocks.find((lba) => model.has(lba)));
      if (adds) {
        ranges.add(base + at, count);
        for (const lba of blocks) model.add(lba);
      } else expect(ranges.heal(base + at, count)).toBe(blocks.filter((lba) => model.delete(lba)).length);
      expect(ranges.count).toBe(model.size);
    }
  });
  fc.assert(property, { seed: 1 });
});
