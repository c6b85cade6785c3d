// `npm install git+URL`, of a commit of the working tree that is made outside the repository.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ROOT } from "../scripts/workspace.mjs";
import { expectEmulatorToLoad, SCIL, testCommand } from "./support/command.mjs";
import { Project } from "./support/project.mjs";

const project = new Project();
afterAll(() => project.remove());

beforeAll(async () => {
  const repository = join(project.path, "scil.git");
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgSign=false"];
  const options = [`--git-dir=${repository}`, `--work-tree=${ROOT}`, ...settings.flatMap((setting) => ["-c", setting])];
  await project.succeed("git", "init", "--bare", repository);
  await project.succeed("git", ...options, "add", "--all");
  await project.succeed("git", ...options, "commit", "--message", "The working tree");
  await project.install(`git+${pathToFileURL(repository)}`);
});

testCommand(project);

test("linux says how to install the emulator, and then finds it", async () => {
  const { status, stderr } = await project.run(SCIL, "linux", "--", "true");
  const advice = /^scil: .*: npm install (.+)\n$/;
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(advice) });
  await project.install(...advice.exec(stderr)[1].split(" "));
  await expectEmulatorToLoad(project);
});
