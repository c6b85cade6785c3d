import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { copyFile } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { Failure } from "../failure.js";

const SOURCES = fileURLToPath(new URL("../../preload", import.meta.url));
const COMPILE_TIMEOUT_MS = 120_000;

/** Puts the preloaded library at `path`, from the user's cache if it is there, and otherwise by compiling it. */
export async function providePreloadLibrary(path: string): Promise<void> {
  if (process.platform !== "linux") {
    throw new Failure(`scil exec works only on Linux, not on ${process.platform}; scil serve works everywhere`);
  }
  const files = readdirSync(SOURCES)
    .sort()
    .map((file) => join(SOURCES, file));
  const hash = files.reduce((sum, file) => sum.update(readFileSync(file)), createHash("sha256")).digest("hex");
  const cached = inCache(`preload-${process.arch}-${hash.slice(0, 16)}.so`);
  if (cached && existsSync(cached)) {
    // A link, because LD_PRELOAD cannot name a path with a space or a colon in it.
    symlinkSync(cached, path);
    return;
  }
  await compile(
    files.filter((file) => file.endsWith(".c")),
    path,
  );
  // A user with no home to write in just compiles every time.
  if (cached) await store(path, cached).catch(() => {});
}

/** Absolute, because it is linked to from another folder. A container's user may have no home at all. */
function inCache(name: string): string | undefined {
  try {
    return resolve(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "scil", name);
  } catch {
    return undefined;
  }
}

async function compile(sources: readonly string[], output: string): Promise<void> {
  const args = ["-shared", "-fPIC", "-O2", "-o", output, ...sources, "-ldl"];
  try {
    await promisify(execFile)("cc", args, { timeout: COMPILE_TIMEOUT_MS });
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    const need =
      "scil exec compiles a small library on first use, and needs cc with glibc's headers (Debian: gcc libc6-dev)";
    if ("code" in error && error.code === "ENOENT") throw new Failure(`there is no C compiler: ${need}`);
    throw new Failure(`${/^.*\berror\b.*$/m.exec(error.message)?.[0] ?? "cc failed"}: ${need}`);
  }
}

async function store(library: string, cached: string): Promise<void> {
  mkdirSync(dirname(cached), { recursive: true });
  await copyFile(library, `${cached}.${process.pid}`);
  renameSync(`${cached}.${process.pid}`, cached);
}
