import { spawn } from "node:child_process";

const TIMEOUT_MS = 240_000;
// Debian keeps e2fsck, smartctl and the like off an ordinary user's path.
const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;

export interface ToolResult {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program to its end, whatever its exit status. Rejects if it is missing, is killed or takes four minutes. */
export function tryTool(tool: string, ...args: string[]): Promise<ToolResult> {
  return new Promise((resolve, reject) => {
    const child = spawn(tool, args, {
      env: { ...process.env, PATH, LC_ALL: "C" },
      stdio: ["ignore", "pipe", "pipe"],
      timeout: TIMEOUT_MS,
      killSignal: "SIGKILL",
    });
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream].setEncoding("utf8").on("data", (text: string) => {
        output[stream] += text;
      });
    }
    child.on("error", (error: NodeJS.ErrnoException) => {
      reject(error.code === "ENOENT" ? new Error(`${tool} is not installed, and this test needs it`) : error);
    });
    child.on("close", (status, signal) => {
      if (status !== null) resolve({ status, ...output });
      else reject(new Error(`${tool} ${child.killed ? "timed out" : `died of ${signal}`}\n${output.stderr}`));
    });
  });
}

/** Runs a program that must succeed, and gives its standard output. */
export async function runTool(tool: string, ...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await tryTool(tool, ...args);
  if (status !== 0) throw new Error(`${[tool, ...args].join(" ")} exited with ${status}\n${stdout}${stderr}`);
  return stdout;
}
