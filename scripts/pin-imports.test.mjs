import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runScript, treeOf } from "./testing.mjs";

const MODULES = {
  "package.json": '{ "type": "module" }',
  "deep/wire.js": [
    "// µs: offsets are in characters, not bytes",
    "export const Code = { READ: 8 }, STEP = 2;",
    "export function twice(value) { return value * STEP; }",
    "export class Disk { code = twice(Code.READ); }",
    "export const TEXT = `",
    "export const notCode = 1;`;",
    "// no line end follows",
  ].join("\n"),
  "index.js": 'export { Disk } from "./deep/wire.js";\nexport * from "./deep/wire.js";\n',
  "main.js": [
    'import * as all from "./index.js";',
    'import { Disk as Drive, TEXT, twice, } from "./index.js";',
    "console.log(Object.keys(all).join(), Drive.name, new Drive().code, twice(3), JSON.stringify(TEXT));",
  ].join("\n"),
};

const outputOf = (root) => execFileSync(process.execPath, [join(root, "main.js")], { encoding: "utf8" });
const read = (root, file) => readFileSync(join(root, file), "utf8");

test("a pinned program does what it did, and its lines keep their numbers", () => {
  const root = treeOf(MODULES);
  const before = outputOf(root);
  expect(runScript("pin-imports.mjs", root)).toEqual({ status: 0, stderr: "" });
  expect(outputOf(root)).toBe(before);
  expect(read(root, "main.js").split("\n")[1]).toContain("const Drive = Drive$;");
  expect(read(root, "deep/wire.js").split("\n")[2]).toBe("function twice(value) { return value * STEP; }");
});

test("a module that an earlier build left behind is not pinned twice", () => {
  const root = treeOf(MODULES);
  runScript("pin-imports.mjs", root);
  const once = Object.keys(MODULES).map((file) => read(root, file));
  runScript("pin-imports.mjs", root);
  expect(Object.keys(MODULES).map((file) => read(root, file))).toEqual(once);
});

test("a variable that may change is refused, because its importers would keep its first value", () => {
  const { status, stderr } = runScript("pin-imports.mjs", treeOf({ "count.js": "export let count = 0;" }));
  expect(status).toBe(1);
  expect(stderr).toContain("count.js: only functions, classes and plain constants may be exported");
});
