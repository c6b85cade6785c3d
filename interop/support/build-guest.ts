import { execFileSync } from "node:child_process";

/** Builds the Linux guest and its snapshot once, before the tests that would each wait for them. */
export function setup(): void {
  execFileSync(process.execPath, ["apps/cli/bin/scil.js", "linux", "--", "true"], { stdio: "inherit" });
}
