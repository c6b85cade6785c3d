import { expect, test } from "vitest";
import { Pool } from "./pool.js";

test("a pool makes objects on demand, up to its capacity", () => {
  const pool = new Pool(2, (index) => ({ index }));
  expect([pool.take(), pool.take(), pool.take()]).toEqual([{ index: 0 }, { index: 1 }, undefined]);
  expect(pool.inUse).toBe(2);
});

test("the last object back is the first out", () => {
  const pool = new Pool(8, (index) => ({ index }));
  const [first, second] = [pool.take(), pool.take()];
  pool.give(second);
  pool.give(first);
  expect(pool.inUse).toBe(0);
  expect(pool.take()).toBe(first);
});

test("giving back more than was taken trips an invariant", () => {
  const pool = new Pool(1, () => ({}));
  const item = pool.take();
  pool.give(item);
  expect(() => pool.give(item)).toThrow("invariant broken");
});
