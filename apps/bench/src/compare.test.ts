import { expect, test } from "vitest";
import { compare, repeat, summarize } from "./compare.js";

test("the sides alternate, and the round that warms them up does not count", async () => {
  const order = [];
  const side = (name, figures) => async () => order.push(name) && figures.shift();
  const result = await compare(side("s", [999, 1, 3, 2]), side("b", [999, 8, 4, 9]), 3);
  expect(order.join("")).toBe("sbsbbssb");
  expect(result).toEqual({
    subject: { median: 2, least: 1, most: 3 },
    baseline: { median: 8, least: 4, most: 9 },
    ratio: 0.25,
  });
  expect(await repeat(side("r", [999, 5]), 1)).toEqual({ median: 5, least: 5, most: 5 });
});

test("the median of an even count lies between its two middle figures", () => {
  expect(summarize([10, 1, 2, 4]).median).toBe(3);
});
