import { expect, test } from "vitest";
import { ownCommand } from "./own-command.js";

test.each([
  ["in a clone", "/home/a/scil/apps/cli/bin/scil.js", "node apps/cli/bin/scil.js"],
  ["on the path", "/usr/local/bin/scil", "scil"],
  ["started by npx", "/home/a/scil/node_modules/.bin/scil", "node node_modules/.bin/scil"],
  ["elsewhere", "/opt/a's tools/scil.js", "node '/opt/a'\\''s tools/scil.js'"],
])("a scil that is %s knows how to be started again", (_, script, words) => {
  const env = { PATH: "/home/a/scil/node_modules/.bin:/usr/local/bin", INIT_CWD: "/home/a/scil" };
  expect(ownCommand(script, env)).toBe(words);
});
