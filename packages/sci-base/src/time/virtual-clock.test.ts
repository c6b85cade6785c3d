import fc from "fast-check";
import { expect, test } from "vitest";
import { VirtualClock } from "./virtual-clock.js";

test("timers fire by due time and then by order of starting, however they were moved and stopped", () => {
  const steps = fc.array(fc.tuple(fc.nat(30), fc.option(fc.nat(10))), { size: "large" });
  const property = fc.property(steps, (changes) => {
    const clock = new VirtualClock();
    const fired = [];
    const timers = Array.from({ length: 31 }, (_, id) => clock.timer(() => fired.push([id, clock.nowMs])));
    const model = new Map();
    for (const [id, delayMs] of changes) {
      model.delete(id);
      if (delayMs === null) timers[id].stop();
      else {
        timers[id].start(delayMs);
        model.set(id, delayMs);
      }
    }
    expect(timers.map(({ running }) => running)).toEqual(timers.map((_, id) => model.has(id)));
    clock.advance(10);
    expect(fired).toEqual([...model].sort((one, other) => one[1] - other[1]));
    expect(clock.runningTimers).toBe(0);
  });
  fc.assert(property, { seed: 1 });
});

test("deferred work runs later, in order, and before any timer", () => {
  const clock = new VirtualClock();
  const order = [];
  clock.timer(() => order.push("timer")).start(0);
  clock.defer(() => {
    order.push("first");
    clock.defer(() => order.push("third"));
  });
  clock.defer(() => order.push("second"));
  expect(order).toEqual([]);
  clock.advance(0);
  expect(order).toEqual(["first", "second", "third", "timer"]);
});

test("advance ends at the time asked for, and a timer may restart itself on the way", () => {
  const clock = new VirtualClock();
  const ticks = [];
  const timer = clock.timer(() => {
    ticks.push(clock.nowMs);
    timer.start(10);
  });
  timer.start(10);
  clock.advance(35);
  expect([ticks, clock.nowMs, timer.running]).toEqual([[10, 20, 30], 35, true]);
});

test("runUntil stops when the condition holds, and gives up at its limit", () => {
  const clock = new VirtualClock();
  let fired = false;
  clock.timer(() => (fired = true)).start(30_000);
  expect(clock.runUntil(() => fired, 29_999)).toBe(false);
  expect(clock.runUntil(() => fired, 60_000)).toBe(true);
  expect(clock.nowMs).toBe(30_000);
});
