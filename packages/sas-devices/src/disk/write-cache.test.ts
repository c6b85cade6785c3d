import { Random } from "@scil/sci-base";
import { expect, test } from "vitest";
import { RamMedium } from "../media/ram-medium.js";
import { WriteCache } from "./write-cache.js";

const DROPS_ALL = { chance: (probability) => probability > 0 };

function rig() {
  const medium = new RamMedium(2 ** 30);
  const cache = new WriteCache(medium, 512);
  const write = (lba, blocks, fill, durability = "volatile") => {
    cache.note(lba, blocks, durability);
    medium.write(lba * 512, new Uint8Array(blocks * 512).fill(fill));
  };
  const fills = (lba, blocks) => {
    const bytes = new Uint8Array(blocks * 512);
    medium.read(lba * 512, bytes);
    return [...new Set(Array.from({ length: blocks }, (_, block) => bytes[block * 512]))];
  };
  return { cache, write, fills };
}

test.each([
  [1, 5000, 4096],
  [3000, 25, 10],
])("of %i blocks written %i times, only the last %i writes can be undone", (blocks, times, held) => {
  const { cache, write, fills } = rig();
  for (let index = 1; index <= times; index++) write(0, blocks, index % 251);
  cache.lose(DROPS_ALL, Infinity);
  expect(fills(0, blocks)).toEqual([(times - held) % 251]);
});

test("an atomic write is kept or dropped, and never torn", () => {
  const outcomes = new Set();
  for (let seed = 0; seed < 40; seed++) {
    const { cache, write, fills } = rig();
    write(0, 16, 1, "atomic");
    cache.lose(new Random(seed), Infinity);
    outcomes.add(fills(0, 16).join());
  }
  expect(outcomes).toEqual(new Set(["0", "1"]));
});
