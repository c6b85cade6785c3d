// Builds each published package afresh, and packs it into tarballs/. Usage: npm run pack
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import { publishedPackages, ROOT, TARBALLS, tarballOf } from "./workspace.mjs";

const packages = publishedPackages();
const filters = packages.map(({ manifest }) => `--filter=${manifest.name}`);

// tsc leaves the output of a deleted source behind, and turbo's cache may hold it too.
for (const path of [TARBALLS, ...packages.map(({ path }) => join(path, "dist"))]) {
  rmSync(path, { recursive: true, force: true });
}
run("turbo", "run", "build", "--force", "--output-logs=errors-only", ...filters);
// pnpm, unlike npm, turns `workspace:^` into a range, and adds the root's LICENSE.
run("pnpm", "pack", "--pack-destination", TARBALLS, ...filters);
for (const packed of packages) console.log(relative(ROOT, tarballOf(packed)));

function run(command, ...args) {
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd: ROOT, encoding: "utf8" });
  if (status === 0) return;
  console.error(error ? `${error.message}; run this script as npm run pack` : stdout + stderr);
  process.exit(1);
}
