import { expect, test } from "vitest";
import { Logger } from "./logger.js";
import { VirtualClock } from "./time/virtual-clock.js";

test("entries carry the clock's time, and a state change keeps its parts", () => {
  const clock = new VirtualClock();
  const log = new Logger(clock);
  const entries = [];
  log.subscribe((entry) => entries.push(entry));
  log.write("link", "phy 0", "up");
  clock.advance(5);
  const change = { subject: "phy 0", machine: "phy", from: "STARTING", to: "READY" };
  log.stateChanged(change);
  expect(entries).toEqual([
    { atMs: 0, kind: "link", subject: "phy 0", text: "up" },
    { atMs: 5, kind: "state", subject: "phy 0", text: "phy: STARTING -> READY", change },
  ]);
});

test("a logger is enabled only while someone listens", () => {
  const log = new Logger(new VirtualClock());
  expect(log.tracesStates).toBe(false);
  const [endFirst, endSecond] = [log.subscribe(() => {}), log.subscribe(() => {})];
  endFirst();
  expect(log.tracesStates).toBe(true);
  endSecond();
  expect(log.tracesStates).toBe(false);
});

test("a listener that leaves during an entry does not make the next one miss it", () => {
  const log = new Logger(new VirtualClock());
  const heard = [];
  const leave = log.subscribe(() => leave());
  log.subscribe(({ text }) => heard.push(text));
  log.write("link", "phy 0", "up");
  expect(heard).toEqual(["up"]);
});

test("a listener for problems alone hears only those, and leaves the hot paths quiet", () => {
  const log = new Logger(new VirtualClock());
  const heard = [];
  log.subscribe((entry) => heard.push(entry.text), ["problem"]);
  log.write("link", "phy", "up");
  log.write("problem", "disk", "offline");
  expect([heard, log.tracesStates]).toEqual([["offline"], false]);
});
