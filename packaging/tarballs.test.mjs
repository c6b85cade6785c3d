import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { publishedPackages, tarballOf } from "../scripts/workspace.mjs";
import { Project, tool } from "./support/project.mjs";

const project = new Project();
afterAll(() => project.remove());

describe.each(publishedPackages())("the tarball of $manifest.name", (packed) => {
  const tarball = tarballOf(packed);

  test("passes publint and arethetypeswrong", async () => {
    await project.succeed(tool("publint"), "run", tarball, "--strict");
    await project.succeed(tool("attw"), tarball, "--profile", "esm-only", "--no-definitely-typed");
  });

  test("holds its licence and README, and no test or output of a deleted source", async () => {
    const files = (await project.succeed("tar", "-tzf", tarball)).match(/(?<=^package\/).+/gm);
    const sources = files.flatMap((file) => file.match(/(?<=^dist\/).+(?=\.d\.ts$)/) ?? []);
    expect(files).toEqual(expect.arrayContaining(["LICENSE", "README.md"]));
    expect(files.filter((file) => /^src\/|\.test\.|\/testing\//.test(file))).toEqual([]);
    expect(sources.filter((source) => !existsSync(join(packed.path, "src", `${source}.ts`)))).toEqual([]);
  });

  test("describes itself, and takes any compatible release of its siblings", async () => {
    const manifest = JSON.parse(await project.succeed("tar", "-xzOf", tarball, "package/package.json"));
    const keys = ["description", "keywords", "license", "engines", "sideEffects", "exports", "files"];
    const ranges = Object.entries({ ...manifest.dependencies, ...manifest.peerDependencies });
    expect(Object.keys(manifest)).toEqual(expect.arrayContaining(keys));
    expect(ranges.filter(([name, range]) => name.startsWith("@scil/") && !/^\^[1-9]/.test(range))).toEqual([]);
  });
});
