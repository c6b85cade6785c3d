import { expect, test } from "vitest";
import { Random } from "./random.js";

const draws = (random, length = 8) => Array.from({ length }, () => random.uint32());

/** sfc32 in unsigned big integers, which shares no sign or overflow trick with the code under test. */
function reference(seed, length) {
  const wrap = (value) => BigInt.asUintN(32, value);
  let [a, b, c] = [wrap(BigInt(seed)), BigInt(seed) >> 32n, 0x9e3779b9n];
  const all = Array.from({ length: 15 + length }, (_, index) => {
    const result = wrap(a + b + BigInt(index + 1));
    [a, b, c] = [b ^ (b >> 9n), wrap(c * 9n), wrap(((c << 21n) | (c >> 11n)) + result)];
    return Number(result);
  });
  return all.slice(15);
}

test.each([0, 1, 2 ** 32, Number.MAX_SAFE_INTEGER])("seed %d gives the sfc32 sequence", (seed) => {
  expect(draws(new Random(seed), 100)).toEqual(reference(seed, 100));
});

test.each([-1, 1.5, Number.NaN, 2 ** 53])("%d is refused as a seed", (seed) => {
  expect(() => new Random(seed)).toThrow(RangeError);
});

test("below covers its range evenly, and reaches past 32 bits", () => {
  const random = new Random(1);
  const counts = [0, 0, 0, 0, 0, 0];
  for (let roll = 0; roll < 60_000; roll++) counts[random.below(6)]++;
  expect(counts.map((count) => Math.round(count / 1000))).toEqual([10, 10, 10, 10, 10, 10]);
  expect(Math.max(...counts.map(() => random.below(2 ** 48)))).toBeGreaterThan(2 ** 40);
});

test("chance comes true as often as it is asked to", () => {
  const random = new Random(2);
  const hits = (probability) => Array.from({ length: 10_000 }).filter(() => random.chance(probability)).length;
  expect([hits(0), Math.round(hits(0.3) / 1000), hits(1)]).toEqual([0, 3, 10_000]);
});

test("pick reaches every item, and needs at least one", () => {
  const random = new Random(3);
  expect(new Set(Array.from({ length: 50 }, () => random.pick([0, 1, 2])))).toEqual(new Set([0, 1, 2]));
  expect(() => random.pick([])).toThrow("nothing to pick");
});

test("draws from a fork do not shift its parent", () => {
  const [one, other] = [new Random(4), new Random(4)];
  const forked = draws(one.fork());
  other.fork();
  const next = draws(one);
  expect(next).toEqual(draws(other));
  expect(next).not.toEqual(forked);
});
