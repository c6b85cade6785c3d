import { expect, test } from "vitest";
import { formatSize, parseSize } from "./size.js";

test.each([
  [4096, 4096],
  ["512B", 512],
  ["4 TB", 4e12],
  ["4tb", 4e12],
  ["1.92TB", 1_920_000_000_000],
  ["1.5GiB", 1_610_612_736],
  ["64Gi", 68_719_476_736],
])("%s is %d bytes", (text, bytes) => {
  expect(parseSize(text)).toBe(bytes);
});

test.each([
  ["1.5T", "write 1.5TB (powers of 1000) or 1.5TiB"],
  ["big", "has a unit"],
  ["1,5TB", "has a unit"],
  [-1, "has a unit"],
  [1.5, "whole number"],
  ["8PiB", "less than 8PiB"],
])("%s is refused", (text, reason) => {
  expect(() => parseSize(text)).toThrow(reason);
});

test("sizes are shown in the units that they were probably written in", () => {
  const sizes = [0, 512, 4096, 2 ** 36, 600e9, 1.92e12, 20e12];
  expect(sizes.map(formatSize)).toEqual(["0 B", "512 B", "4 KiB", "64 GiB", "600 GB", "1.92 TB", "20 TB"]);
});
