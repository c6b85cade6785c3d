import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

const BIN = fileURLToPath(new URL("../../bin/scil.js", import.meta.url));

/** Starts the built command in a folder of its own, which holds these files. */
export function startScil(args: string[], files: Record<string, string> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "scil-cli-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const child = spawn(process.execPath, [BIN, ...args], { cwd: folder });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  const ready = new Promise((resolve) =>
    child.stdout.on("data", () => output.stdout.endsWith("ready\n") && resolve(0)),
  );
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await ended;
    rmSync(folder, { recursive: true });
  });
  return { child, folder, ended, readyOrEnded: Promise.race([ready, ended]) };
}

export function runScil(args: string[], files: Record<string, string> = {}) {
  return startScil(args, files).ended;
}
