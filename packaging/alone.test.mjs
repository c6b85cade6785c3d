// Each package in a project that has nothing else but its dependencies.
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { publishedPackages, withDependencies } from "../scripts/workspace.mjs";
import { SCIL, testCommand } from "./support/command.mjs";
import { examplesIn, runExample } from "./support/examples.mjs";
import { Project } from "./support/project.mjs";

async function projectWith(name) {
  const project = new Project();
  onTestFinished(() => project.remove());
  await project.installTarballs(withDependencies(name));
  return project;
}

const libraries = publishedPackages()
  .map(({ manifest }) => manifest.name)
  .filter((name) => name !== "@scil/cli");

test.each(libraries)("the README of %s has examples, and they run", async (name) => {
  const project = await projectWith(name);
  // The guest of @scil/linux is a download, which the interop tests have already put in the user's cache.
  project.environment.XDG_CACHE_HOME = process.env.XDG_CACHE_HOME;
  const examples = examplesIn(join(project.path, "node_modules", name, "README.md"));
  expect(examples).not.toEqual([]);
  for (const example of examples) await runExample(project, example);
});

test("an example fails if it imports a package that was not installed, or prints something else", async () => {
  const project = await projectWith("@scil/sas-wire");
  await expect(runExample(project, 'import "@scil/sci-base";')).rejects.toThrow("ERR_MODULE_NOT_FOUND");
  await expect(runExample(project, 'import "vitest";')).rejects.toThrow("ERR_MODULE_NOT_FOUND");
  await expect(runExample(project, "console.log(12); // 1")).rejects.toThrow('did not print "1"');
});

describe("the command from its tarball", () => {
  const project = new Project();
  beforeAll(() => project.installTarballs(withDependencies("@scil/cli")));
  afterAll(() => project.remove());

  testCommand(project);

  test("linux names the package that it lacks", async () => {
    const { status, stderr } = await project.run(SCIL, "linux", "--", "true");
    expect(stderr).toMatch(/^scil: scil linux needs the package @scil\/linux.*\n$/);
    expect(status).toBe(2);
  });
});
