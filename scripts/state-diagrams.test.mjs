import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { publishedPackages, ROOT } from "./workspace.mjs";

function run(...args) {
  return spawnSync(process.execPath, [join(ROOT, "scripts/state-diagrams.mjs"), ...args], { encoding: "utf8" });
}

function generatePage() {
  const folder = mkdtempSync(join(tmpdir(), "scil-diagrams-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "page.md");
  expect(run("--update", file).status).toBe(0);
  return { file, page: readFileSync(file, "utf8") };
}

/** Every state set has an `initial`, and its `name` is the last one before that. */
function declaredNames() {
  return publishedPackages()
    .flatMap(({ path }) => readdirSync(join(path, "src"), { recursive: true }).map((file) => join(path, "src", file)))
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".test.ts"))
    .flatMap((file) =>
      readFileSync(file, "utf8")
        .split(/\binitial: "/)
        .slice(0, -1),
    )
    .map((before) => [...before.matchAll(/\bname: "([^"]+)"/g)].at(-1)?.[1]);
}

test("every state set that the source declares has a diagram", () => {
  const drawn = [...generatePage().page.matchAll(/^###+ (.+)$/gm)].map(([, name]) => name);
  expect(drawn.toSorted()).toEqual(declaredNames().toSorted());
});

test("a sub-state machine says where it runs, and its exits show in both diagrams", () => {
  const { page } = generatePage();
  expect(page).toContain("#### core phy STARTING\n\nRuns in STARTING of [core phy](#core-phy).");
  expect(page).toContain("  AWAIT_SIG_FIS_UF --> outer_READY: signature FIS\n");
  expect(page).toContain("  STARTING --> READY: by a sub-state\n");
});

test("a page that has lost a transition fails the check, which says how to renew it", () => {
  const { file, page } = generatePage();
  expect(run(file).status).toBe(0);
  writeFileSync(file, page.replace(/^.* --> STOPPING: stop\n/m, ""));
  expect(run(file)).toMatchObject({ status: 1, stderr: expect.stringContaining("npm run generate renews it") });
});
