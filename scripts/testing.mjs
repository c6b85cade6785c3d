import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { ROOT } from "./workspace.mjs";

/** A folder with these files, which is removed when the current test ends. */
export function treeOf(files) {
  const root = mkdtempSync(join(tmpdir(), "scil-tree-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  }
  return root;
}

export function runScript(name, ...args) {
  const { status, stderr } = spawnSync(process.execPath, [join(ROOT, "scripts", name), ...args], { encoding: "utf8" });
  return { status, stderr };
}
