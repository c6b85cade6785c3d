import { expect, test } from "vitest";
import { countSeeds, seedsOf } from "../soak/seeds.js";
import { runScil } from "../testing/run-scil.js";

test.each([1, 2, 7, 20, 25])("%d shards cover a range once, and each knows its size", (count) => {
  const range = { first: 5, last: 24 };
  const shards = Array.from({ length: count }, (_, index) => ({ index: index + 1, count }));
  const parts = shards.map((shard) => [...seedsOf(range, shard)]);
  expect(parts.flat().sort((one, other) => one - other)).toEqual(Array.from({ length: 20 }, (_, index) => 5 + index));
  expect(shards.map((shard) => countSeeds(range, shard))).toEqual(parts.map(({ length }) => length));
});

test("the seeds and requests of the shards add up to those of the whole range", async () => {
  const tally = async (...options) => {
    const { status, stdout } = await runScil(["soak", "--seeds", "1-5", ...options]);
    expect(status, stdout).toBe(0);
    return /^(\d+) passed, 0 failed: (\d+) requests/.exec(stdout).slice(1).map(Number);
  };
  const [whole, odd, even] = [await tally(), await tally("--shard", "1/2"), await tally("--shard", "2/2")];
  expect([whole[0], odd[0], even[0], odd[1] + even[1]]).toEqual([5, 3, 2, whole[1]]);
}, 60_000);

test.each([
  ["--seeds 9-1", "a range such as 1-1000"],
  ["--seeds 1-9 --shard 0/2", "counted from 1"],
  ["--seeds 1-9 --shard 3/2", "counted from 1"],
])("%s ends with status 2", async (options, message) => {
  const { status, stderr } = await runScil(["soak", ...options.split(" ")]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
