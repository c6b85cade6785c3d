import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { type ToolResult, tryTool } from "./tools.js";

export const SCIL = fileURLToPath(new URL("../../apps/cli/bin/scil.js", import.meta.url));

export interface Serving {
  /** HOST:PORT. */
  readonly portal: string;
  /** The URL that the server printed for a disk. */
  url(name: string): string;
  /** Signals the server and waits for its end. The status is null if the signal killed it. */
  stop(signal?: NodeJS.Signals): Promise<{ status: number | null; stderr: string }>;
}

/** Writes a topology file into a folder, and gives its path. */
export function writeTopology(folder: string, devices: readonly object[]): string {
  const path = join(folder, "topology.json");
  writeFileSync(path, JSON.stringify({ version: 1, devices }));
  return path;
}

/** Runs the built `scil` command to its end. */
export function tryScil(...args: string[]): Promise<ToolResult> {
  return tryTool(process.execPath, SCIL, ...args);
}

/** Starts `scil serve` on a free loopback port and waits for `ready`. It never outlives the current test. */
export async function startServe(topology: string, ...flags: string[]): Promise<Serving> {
  const child = spawn(process.execPath, [SCIL, "serve", topology, "--listen", "127.0.0.1:0", ...flags]);
  let stderr = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    stderr += text;
  });
  const ended = new Promise<number | null>((resolve) => child.once("close", resolve));
  const stop: Serving["stop"] = async (signal = "SIGTERM") => {
    child.kill(signal);
    return { status: await ended, stderr };
  };
  onTestFinished(async () => void (await stop("SIGKILL")));

  const urls: string[] = [];
  const url = (name: string): string => {
    const found = urls.find((line) => line.endsWith(`:${name}/0`));
    if (!found) throw new Error(`scil serve printed no URL for ${name}:\n${urls.join("\n")}`);
    return found;
  };
  for await (const line of createInterface(child.stdout)) {
    if (line.startsWith("iscsi://")) urls.push(line);
    if (line !== "ready") continue;
    child.stdout.resume();
    return { portal: new URL(urls[0] ?? "").host, url, stop };
  }
  throw new Error(`scil serve exited with ${await ended} before it was ready\n${stderr}`);
}
