import { expect, test } from "vitest";
import { runScript, treeOf } from "./testing.mjs";

const core = "packages/scic-core";
const manifest = (...names) =>
  JSON.stringify({ exports: { "./node": "" }, dependencies: Object.fromEntries(names.map((name) => [name, "*"])) });

function check(files) {
  const base = { "pnpm-lock.yaml": "", [`${core}/package.json`]: manifest("@scil/sci-base", "@scil/scu-hw-model") };
  return runScript("check-imports.mjs", treeOf({ ...base, ...files }));
}

test("allowed imports pass, and so does a mention of Node in a comment, a string or a test", () => {
  const result = check({
    [`${core}/src/a.ts`]: `import "@scil/scu-hw-model/abi"; // import "node:fs"\nconst text = "a Buffer from 'fs'";`,
    [`${core}/src/a.test.ts`]: 'import "node:fs";',
    [`${core}/src/node/b.ts`]: 'import "node:fs"; import "../a.js"; process.exit();',
  });
  expect(result).toEqual({ status: 0, stderr: "" });
});

test.each([
  ['import { C600 } from "@scil/scu-hw-model";', "is not in the row"],
  ['export * from "@scil/sati";', "is not in the row"],
  ['import type { Phy } from "@scil/sas-wire";', "is not a dependency"],
  ['import "zod";', "is not a dependency"],
  ['import "../../sati/src/index.js";', "is outside"],
  ['await import("node:fs");', "needs Node"],
  ['import "fs";', "needs Node"],
  ['import "./node/b.js";', "needs Node"],
  ["Buffer.alloc(1);", "Buffer needs Node"],
  ["const home = process.env.HOME;", "process needs Node"],
])("%s fails in the core, with its line", (line, reason) => {
  const { status, stderr } = check({ [`${core}/src/a.ts`]: `/* two\nlines */\n${line}` });
  expect(stderr).toMatch(new RegExp(`^${core}/src/a.ts:3: .*${reason}.*\n$`));
  expect(status).toBe(1);
});

test.each([
  [`${core}/package.json`, manifest("@scil/sati"), "may not depend on @scil/sati"],
  ["packages/new/package.json", "{}", "packages/new: has no row"],
  ["pnpm-lock.yaml", "a:\n  b: https://registry.invalid/b.tgz", "pnpm-lock.yaml:2: holds a URL"],
])("a fault in %s fails", (file, text, reason) => {
  expect(check({ [file]: text })).toEqual({ status: 1, stderr: expect.stringContaining(reason) });
});

test("a folder named node is portable like any other unless the package exports it", () => {
  const { stderr } = check({
    [`${core}/package.json`]: "{}",
    [`${core}/src/a.ts`]: 'import "./node/b.js";',
    [`${core}/src/node/b.ts`]: 'import "node:fs";',
  });
  expect(stderr).toBe(`${core}/src/node/b.ts:1: node:fs needs Node, and this file is portable\n`);
});
