import { expect, test } from "vitest";
import { eventKind } from "./event-kind.js";
import { Recorder } from "./recorder.js";

const step = (atMs, request, step, { failed = false, text = step } = {}) => ({
  atMs,
  kind: "command",
  subject: "a",
  text,
  command: { request, step, bytes: "", failed },
});
const command = (atMs, end) => [step(atMs, "io0", "cdb"), step(atMs, "io0", "end", end)];
const fault = (atMs) => ({ atMs, kind: "fault", subject: "a", text: "pulled" });

function record(entries, maxEvents) {
  const recorder = new Recorder(maxEvents);
  for (const entry of entries) recorder.record(entry);
  return recorder.finish();
}

test("interleaved steps become commands, also when a request is used again or never ends", () => {
  const { items } = record([
    step(1, "io0", "cdb"),
    step(2, "io1", "cdb"),
    step(3, "io0", "fis"),
    step(4, "io0", "end", { failed: true }),
    ...command(5, { failed: true, text: "CHECK CONDITION: UNIT ATTENTION" }),
    ...command(6),
  ]);
  expect(items.map(({ atMs, endMs, result, steps }) => [atMs, endMs, result, steps.length])).toEqual([
    [1, 4, "failed", 3],
    [2, 6, "unfinished", 1],
    [5, 5, "attention", 2],
    [6, 6, "good", 2],
  ]);
});

test("a full recorder drops the oldest good commands, and counts them", () => {
  const good = Array.from({ length: 100 }, (_, index) => command(10 + index));
  const { items, omissions, tallies } = record([fault(1), ...command(2, { failed: true }), ...good.flat()], 7);
  expect(items.map(({ atMs }) => atMs)).toEqual([1, 2, 108, 109]);
  expect(omissions).toEqual([{ what: "good commands", count: 98, untilMs: 107 }]);
  expect(tallies).toEqual([{ subject: "a", commands: 101, failed: 1 }]);
});

test("a flood of failures is bounded too, and spares the fault that caused it", () => {
  const failures = Array.from({ length: 100 }, (_, index) => command(10 + index, { failed: true }));
  const { items, omissions } = record([fault(1), ...failures.flat()], 3);
  expect(items.map(({ atMs }) => atMs)).toEqual([1, 109]);
  expect(omissions).toMatchObject([{ what: "failed commands", count: 99 }]);
});

test("a command of very many steps keeps its first and its last", () => {
  const middle = Array.from({ length: 1000 }, (_, index) => step(1 + index, "io0", "fis"));
  const [{ steps, omittedSteps }] = record([step(0, "io0", "cdb"), ...middle, step(1001, "io0", "end")]).items;
  expect([steps.length, omittedSteps]).toEqual([64, 938]);
  expect([0, 31, 32, 63].map((index) => steps[index].atMs)).toEqual([0, 31, 970, 1001]);
});

test.each([
  ["remote node context", "READY", "AWAIT_SUSPENSION", "rnc"],
  ["host nexus", "INITIAL", "PROBING", "state"],
  ["host nexus", "RESETTING_UNIT", "PROBING", "recovery"],
  ["remote device READY", undefined, "OPERATIONAL", "state"],
  ["remote device READY", "OPERATIONAL", "NCQ_ERROR", "recovery"],
  ["abort path", "IDLE", "SUSPENDING", "recovery"],
])("%s from %s to %s is of the kind %s", (machine, from, to, kind) => {
  expect(eventKind({ kind: "state", change: { machine, from, to } })).toBe(kind);
});
