import { expect, test } from "vitest";
import { runScil } from "../testing/run-scil.js";

test("the demo verifies its I/O, and shows a pulled disk failing and coming back", async () => {
  const { status, stdout, stderr } = await runScil(["demo"]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(
    /fast0 +verified.*ILLEGAL.REQUEST.*at LBA 1000.*LOGICAL UNIT RESET.*bay0 +the device is absent.*READY.*bay0 +verified/s,
  );
});
