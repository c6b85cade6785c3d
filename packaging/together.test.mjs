// Every tarball in one project.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { manifestIn, publishedPackages, ROOT } from "../scripts/workspace.mjs";
import { expectEmulatorToLoad, SCIL } from "./support/command.mjs";
import { examplesIn, runExample } from "./support/examples.mjs";
import { Project, tool } from "./support/project.mjs";

const project = new Project();
beforeAll(() => project.installTarballs(publishedPackages()));
afterAll(() => project.remove());

const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((file) => `docs/${file}`)];
const examples = pages
  .filter((page) => page.endsWith(".md"))
  .flatMap((page) => examplesIn(join(ROOT, page)).map((code, index) => [index + 1, page, code]));

test.each(examples)("example %i of %s runs", (_number, _page, code) => runExample(project, code));

test("the command works, and finds @scil/linux", async () => {
  expect(await project.succeed(SCIL, "ls")).toContain("boot");
  await expectEmulatorToLoad(project);
});

test.each(["topology", "scenario"])("the %s schema is exported", async (name) => {
  const title = await project.succeed("node", "--print", `require("@scil/lab/schemas/${name}.json").title`);
  expect(title).toContain(name);
});

test("a strict program that imports every entry compiles without Node's types, and runs", async () => {
  await expectProgramToWork(project, { types: [] });
});

test("the same program compiles with Node's types in place of the DOM's", async () => {
  const typed = new Project();
  onTestFinished(() => typed.remove());
  const version = manifestIn(join(ROOT, "tooling")).devDependencies["@types/node"];
  await typed.installTarballs(publishedPackages(), `@types/node@${version}`);
  await expectProgramToWork(typed, { types: ["node"], lib: ["es2023"] });
});

async function expectProgramToWork(user, options) {
  const imports = publishedPackages()
    .flatMap(({ manifest }) => Object.keys(manifest.exports).map((entry) => posix.join(manifest.name, entry)))
    .filter((entry) => !/(\*|\.json)$/.test(entry))
    .map((entry, index) => `export * as entry${index} from "${entry}";\n`);
  const compilerOptions = { strict: true, module: "nodenext", target: "es2023", skipLibCheck: false, ...options };
  user.write("program.ts", imports.join("") + readFileSync(new URL("support/program.ts", import.meta.url), "utf8"));
  user.write("tsconfig.json", JSON.stringify({ compilerOptions, files: ["program.ts"] }));
  await user.succeed(tool("tsc"), "--project", ".");
  expect(await user.succeed("node", "program.js")).toBe("read 7\nScsiError\nserved on 127.0.0.1\n");
}
