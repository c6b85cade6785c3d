import { expect, test } from "vitest";
import { DeviceNames, MAX_HELD_ENTRIES } from "./device-names.js";
import { TRACE_FORMATS } from "./trace.js";

const entry = { atMs: 1.5, kind: "link", subject: "5fc1", text: "up" };

test("a line shows a command's request, step and bytes", () => {
  const command = { request: "scu0.io3", step: "cdb", bytes: "12 00", failed: false };
  expect(TRACE_FORMATS.text({ ...entry, text: "INQUIRY", command })).toBe(
    "       1.500 ms  5fc1: scu0.io3 cdb: INQUIRY [12 00]",
  );
});

test("no control character reaches a terminal, and JSON gives them all back", () => {
  const hostile = { ...entry, text: "a\x1b[2J\n\x7f\x9b\u202e\u{e0001}é" };
  expect(TRACE_FORMATS.text(hostile)).toContain("a\\u001b[2J\\u000a\\u007f\\u009b\\u202e\\udb40\\udc01é");
  expect(TRACE_FORMATS.jsonl(hostile)).toMatch(/^[ -~é]+$/);
  expect(JSON.parse(TRACE_FORMATS.jsonl(hostile))).toEqual(hostile);
});

test("early entries go to the disk that had the address then, though another has it now", () => {
  const subjects = [];
  const names = new DeviceNames(({ subject }) => subjects.push(subject));
  names.hear(entry);
  names.hear({ ...entry, subject: "5fc2" });
  names.hear({ ...entry, subject: "first", change: { subject: "5fc1" } });
  names.release([
    { name: "second", sasAddress: "5fc1" },
    { name: "quiet", sasAddress: "5fc2" },
  ]);
  expect(subjects).toEqual(["first", "quiet", "first"]);
});

test("entries are held back only up to a bound", () => {
  let passed = 0;
  const names = new DeviceNames(() => passed++);
  for (let count = 0; count <= MAX_HELD_ENTRIES; count++) names.hear(entry);
  expect(passed).toBe(MAX_HELD_ENTRIES + 1);
});
