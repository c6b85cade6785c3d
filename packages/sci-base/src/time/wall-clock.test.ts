import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { WallClock } from "./wall-clock.js";

beforeEach(() => {
  vi.useFakeTimers();
});

afterEach(() => {
  vi.useRealTimers();
});

test("deferred work runs by itself, after the current call", async () => {
  const work = vi.fn();
  new WallClock().defer(work);
  expect(work).not.toHaveBeenCalled();
  await Promise.resolve();
  expect(work).toHaveBeenCalledOnce();
});

test("timers fire when real time reaches them, and an earlier one moves the alarm", async () => {
  const clock = new WallClock();
  const fired = [];
  const timer = () => clock.timer(() => fired.push(clock.nowMs));
  timer().start(100);
  await vi.advanceTimersByTimeAsync(10);
  timer().start(20);
  await vi.advanceTimersByTimeAsync(89);
  expect(fired).toEqual([30]);
  await vi.advanceTimersByTimeAsync(1);
  expect(fired).toEqual([30, 100]);
});

test("stopping the last timer leaves nothing to keep the process alive", async () => {
  const timer = new WallClock().timer(() => {});
  timer.start(30_000);
  await vi.advanceTimersByTimeAsync(1);
  expect(vi.getTimerCount()).toBe(1);
  timer.stop();
  expect(vi.getTimerCount()).toBe(0);
});

test("skipping over the last timer leaves nothing to keep the process alive", async () => {
  const clock = new WallClock();
  clock.timer(() => {}).start(30_000);
  await vi.advanceTimersByTimeAsync(1);
  clock.advance(30_000);
  await vi.advanceTimersByTimeAsync(1);
  expect(vi.getTimerCount()).toBe(0);
});

test("after a skip, time goes on from there and a running timer keeps its due time", async () => {
  const clock = new WallClock();
  const fired = [];
  clock.timer(() => fired.push(clock.nowMs)).start(5_010);
  await vi.advanceTimersByTimeAsync(0);
  clock.advance(5_000);
  await vi.advanceTimersByTimeAsync(10);
  expect(fired).toEqual([5_010]);
});

test("a delay longer than setTimeout can take does not fire early", async () => {
  const expiry = vi.fn();
  new WallClock().timer(expiry).start(2 ** 32);
  await vi.advanceTimersByTimeAsync(2 ** 32 - 1);
  expect(expiry).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(expiry).toHaveBeenCalledOnce();
});

test("work that never ends still lets the event loop turn", async () => {
  vi.useRealTimers();
  const clock = new WallClock();
  let turned = false;
  let left = 1_000_000;
  const spin = () => {
    if (!turned && --left > 0) clock.defer(spin);
  };
  spin();
  await new Promise((resolve) => setImmediate(resolve));
  turned = true;
  expect(left).toBeGreaterThan(0);
});
