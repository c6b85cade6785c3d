import { chmodSync } from "node:fs";
import { dirname } from "node:path";
import { expect } from "vitest";
import { SCIL } from "./scil.js";
import { type ToolResult, tryTool } from "./tools.js";

const NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"];
/** Only for a clone, or a Node, that is in a folder which root keeps to itself. It allows reading and nothing else. */
const MAY_READ = ["--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"];

async function asOrdinaryUser(): Promise<string[]> {
  if (process.getuid?.() !== 0) return [];
  const { status } = await tryTool("env", ...NOBODY, process.execPath, SCIL, "--version");
  return status === 0 ? NOBODY : [...NOBODY, ...MAY_READ];
}

let prefix: Promise<string[]> | undefined;

/** Runs a shell script under `scil exec`, never as root, in the topology's folder. */
export async function tryExec(topology: string, script: string): Promise<ToolResult> {
  const folder = dirname(topology);
  chmodSync(folder, 0o777);
  prefix ??= asOrdinaryUser();
  const command = [process.execPath, SCIL, "exec", topology, "--", "sh", "-c", script];
  return tryTool("env", "-C", folder, `XDG_CACHE_HOME=${folder}`, ...(await prefix), ...command);
}

/** The same, for a script in which every command must succeed and none may complain. Gives its output. */
export async function inExec(topology: string, script: string): Promise<string> {
  const { status, stdout, stderr } = await tryExec(topology, `set -e; ${script}`);
  expect({ status, stderr }, stdout).toEqual({ status: 0, stderr: "" });
  return stdout;
}
