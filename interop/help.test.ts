import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createProgram } from "../apps/cli/src/program.js";
import { SCIL, tryScil } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";

const namesOf = (command, name) => [
  name,
  ...command.commands.flatMap((child) => namesOf(child, `${name} ${child.name()}`)),
];

/** Types a line into a shell. A server is stopped once it is ready, and an interactive shell gets no input. */
async function type(line: string, folder: string): Promise<{ status: number; output: string }> {
  const env = { ...process.env, PATH: `${folder}:${process.env.PATH}` };
  const child = spawn("sh", ["-c", `exec ${line}`], { cwd: folder, env, stdio: ["ignore", "pipe", "pipe"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      output += text;
      if (output.endsWith("\nready\n")) child.kill("SIGINT");
    });
  }
  const [status] = await once(child, "close");
  return { status, output };
}

test.each(namesOf(createProgram({ command: [], exitStatus: 0 }), "scil"))(
  "the examples in the help of %s work as typed",
  async (name) => {
    const folder = tempFolder();
    writeFileSync(join(folder, "scil"), `#!/bin/sh\nexec "${process.execPath}" "${SCIL}" "$@"\n`, { mode: 0o755 });
    const { stdout } = await tryScil(...name.split(" ").slice(1), "--help");
    const examples = [...stdout.matchAll(/^ {2}\$ (.*)/gm)].map(([, line]) => line);
    expect(examples).toContainEqual(expect.stringContaining(name));
    for (const line of examples) {
      const { status, output } = await type(line, folder);
      expect(status, `${line}\n${output}`).toBe(0);
    }
  },
);
