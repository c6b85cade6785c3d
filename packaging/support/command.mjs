import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { manifestIn, ROOT } from "../../scripts/workspace.mjs";

export const SCIL = "node_modules/.bin/scil";

/** Declares the tests that every install of the command must pass: one for each file that it has to find. */
export function testCommand(project) {
  const scil = (...args) => project.succeed(SCIL, ...args);

  test("--version is that of @scil/cli", async () => {
    expect(await scil("--version")).toBe(`${manifestIn(join(ROOT, "apps/cli")).version}\n`);
  });

  test("ls finds the built-in topology", async () => {
    expect(JSON.parse(await scil("ls", "--json")).devices).toContainEqual(expect.objectContaining({ name: "boot" }));
  });

  test("exec compiles its library, and returns the command's status", async () => {
    expect(await scil("exec", "--", "true")).toBe("");
    expect(await project.run(SCIL, "exec", "--", "sh", "-c", "exit 7")).toMatchObject({ status: 7 });
  });

  test("under exec a program sees the disks, and has scil on its path", async () => {
    const script = "test -c /dev/scil/boot && scil ctl pull boot && ! test -e /dev/scil/boot && echo pulled";
    expect(await scil("exec", "--", "sh", "-c", script)).toMatch(/^pulled$/m);
  });

  test("soak starts its workers", async () => {
    expect(await scil("soak", "--seeds", "1-2")).toMatch(/^2 passed, 0 failed/);
  });

  test("run plays a scenario, and writes a report with its script", async () => {
    await scil("run", join(ROOT, "examples/scenarios/bad-block.yaml"), "--report", "report.html");
    expect(project.read("report.html")).toMatch(/<script[^>]*>[\s\S]*addEventListener/);
  });

  test("serve gets ready, and ends well on SIGTERM", async () => {
    const server = project.start(SCIL, "serve", "--listen", "127.0.0.1:0");
    onTestFinished(() => void server.kill("SIGKILL"));
    const ended = once(server, "exit");
    const lines = [];
    for await (const line of createInterface(server.stdout)) {
      lines.push(line);
      if (line === "ready") server.kill("SIGTERM");
    }
    expect(lines).toContain("ready");
    expect(await ended).toEqual([0, null]);
  });
}

/** The emulator is loaded before the kernel is read, so this shows that it loads without booting a guest. */
export async function expectEmulatorToLoad(project) {
  const { stderr } = await project.run(SCIL, "linux", "--kernel", "no-such-kernel", "--", "true");
  expect(stderr).toMatch(/^no-such-kernel: cannot read the file: .*\n$/);
}
