import { expect, test } from "vitest";
import { runScil, startScil } from "./testing/run-scil.js";

const disk = "type: sas-disk, size: 1GB";

test.each([
  ["a misspelt key", "{ name: a, type: sas-disk, szie: 1GB }", 't.yaml:1:38: unknown key "szie"; did you mean "size"?'],
  [
    "a duplicate name",
    `{ name: a, ${disk} },\n { name: a, ${disk} }`,
    't.yaml:2:10: duplicate name "a", first used at t.yaml:1:19',
  ],
  [
    "too many devices",
    `{ name: a, count: 9, ${disk} }`,
    't.yaml:1:19: too many devices: no phy is left for "a8" (9 devices, and the 2 controllers have 8 phys)',
  ],
])("%s is one line and status 2", async (_, devices, line) => {
  const result = await runScil(["ls", "t.yaml"], { "t.yaml": `devices: [${devices}]` });
  expect(result).toEqual({ status: 2, stdout: "", stderr: `${line}\n` });
});

test.each([
  [["ls", "none.yaml"], "none.yaml: cannot read the file: no such file or directory"],
  [["ls", "--jsno"], "scil: unknown option '--jsno' (Did you mean --json?)"],
  [["srve"], "scil: unknown command 'srve' (Did you mean serve?)"],
  [["exec", "smartctl", "-H", "/dev/scil/db"], "scil: unknown option '-H'; put -- before the command to run"],
  [
    ["linux", "ls", "/dev/scil"],
    "scil: too many arguments for 'linux'. Expected 1 argument but got 2; put -- before the command to run",
  ],
  ...[
    ["demo", "--report", "--trace", "<file.html>"],
    ["demo", "--trace-file", "-", "<file>"],
    ["exec", "--control", "", "<socket>"],
  ].map(([command, flag, value, name]) => [
    [command, flag, value],
    `scil: option '${flag} ${name}' argument '${value}' is invalid. It must be a path; put ./ before one that begins with a dash.`,
  ]),
  [["exec", "-H", "--", "true"], "scil: unknown option '-H'"],
  [["linux", "--kernel", "none", "--", "true"], "none: cannot read the file: no such file or directory"],
  [
    ["serve", "--listen", "127.0.0.1:0", "--control", "none/lab.sock"],
    "scil: cannot listen on none/lab.sock: no such directory",
  ],
])("scil %j is one line and status 2", async (args, line) => {
  expect(await runScil(args)).toEqual({ status: 2, stdout: "", stderr: `${line}\n` });
});

test("a reader that closes standard error does not change the status", async () => {
  const { child, ended } = startScil(["srve"]);
  child.stderr.destroy();
  expect((await ended).status).toBe(2);
});
