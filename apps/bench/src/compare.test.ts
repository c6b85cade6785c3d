import { expect, test } from "vitest";
import { compare } from "./compare.js";

test("the sides swap places each round, the warm-up is not counted, and the ratio is of medians", async () => {
  let nowMs = 0;
  let order = "";
  const side = (name, durationsMs) => async () => {
    order += name;
    nowMs += durationsMs.shift();
  };
  const effort = { rounds: 3, reads: 100 };
  const result = await compare(side("s", [9999, 400, 1000, 200]), side("b", [9999, 100, 100, 50]), effort, () => nowMs);
  expect(order).toBe("sbsbbssb");
  expect(result).toEqual({
    subject: { median: 250, least: 100, most: 500 },
    baseline: { median: 1000, least: 1000, most: 2000 },
    ratio: 0.25,
  });
});
