// Makes the root a package that holds a working `scil`, for `npm install git+URL`.
// The command finds its workers and C sources by their relative paths, so it stays a tree and is not bundled.
import { execSync } from "node:child_process";
import { cpSync, realpathSync, rmSync } from "node:fs";
import { join, sep } from "node:path";
import { manifestIn, ROOT, withDependencies } from "./workspace.mjs";

/** On the command's search path, and unlike the root's node_modules it can be packed. */
const CARRIED = join(ROOT, "apps/node_modules");
/** Only `scil linux` needs it, and says how to get it. */
const EMULATOR = "v86";
/** Settings of the install that called this script. `force` would fetch every platform's binaries. */
const NOT_INHERITED = /^npm_config_(force|global|location|prefix|omit|production)$/;

// npm and pnpm also run this script for a plain install in a clone, which needs none of it.
const isCalledFromClone = (realpathSync(process.env.INIT_CWD ?? ".") + sep).startsWith(ROOT + sep);
if (!isCalledFromClone) {
  build();
  carryDependencies();
} else if (process.env.npm_config_user_agent?.startsWith("npm/")) {
  // npm has just pruned the links to the tools. Without this record, pnpm's next install makes them again.
  rmSync(join(ROOT, "node_modules/.pnpm/lock.yaml"), { force: true });
}

function build() {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name)));
  execSync("npm run build", {
    cwd: ROOT,
    stdio: "inherit",
    env: { ...env, CI: "true", TURBO_TELEMETRY_DISABLED: "1" },
  });
}

function carryDependencies() {
  rmSync(CARRIED, { recursive: true, force: true });
  for (const { path, manifest } of withDependencies("@scil/cli", "@scil/linux")) {
    for (const name of Object.keys(manifest.dependencies ?? {})) {
      if (!name.startsWith("@scil/") && name !== EMULATOR) carryLibrary(name, join(path, "node_modules", name));
    }
    if (manifest.name === "@scil/cli") continue;
    for (const file of ["package.json", ...manifest.files]) {
      cpSync(join(path, file), join(CARRIED, manifest.name, file), { recursive: true });
    }
  }
}

function carryLibrary(name, path) {
  const needs = Object.keys(manifestIn(path).dependencies ?? {});
  if (needs.length > 0) throw new Error(`${name} depends on ${needs.join(", ")}, which this script does not carry`);
  cpSync(realpathSync(path), join(CARRIED, name), { recursive: true });
}
