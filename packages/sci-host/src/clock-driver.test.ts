import { VirtualClock } from "@scil/sci-base";
import { expect, test } from "vitest";
import { ClockDriver } from "./clock-driver.js";

const turns = async (count) => {
  for (let turn = 0; turn < count; turn++) await new Promise(setImmediate);
};

test("time stands still while no one waits, and deferred work runs all the same", async () => {
  const clock = new VirtualClock();
  new ClockDriver(clock, () => false);
  const ran = [];
  clock.timer(() => ran.push("timer")).start(5);
  clock.defer(() => ran.push("deferred"));
  await turns(3);
  expect([ran, clock.nowMs]).toEqual([["deferred"], 0]);
});

test("time jumps only after the program has reacted to the last timer", async () => {
  const clock = new VirtualClock();
  new ClockDriver(clock, () => true);
  const after = (delayMs) => new Promise((resolve) => clock.timer(resolve).start(delayMs));
  const late = after(30_000);
  await after(5);
  await Promise.resolve();
  expect(clock.nowMs).toBe(5);
  await late;
  expect(clock.nowMs).toBe(30_000);
});
