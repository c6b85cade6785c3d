import { spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished } from "vitest";
import { SCIL, tryScil } from "./scil.js";

/** Runs a shell script in the guest, which must succeed. A line of output that starts with `ctl` is run on the host. */
export async function inGuest(topology: string, script: string): Promise<{ stdout: string; log: string }> {
  const control = ["--control", join(dirname(topology), "control")];
  const flags = ["--kernel-log", "--timeout", "200", ...control];
  const child = spawn(process.execPath, [SCIL, "linux", topology, ...flags, "--", "sh", "-ec", script]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const closed = once(child, "close");
  let [stdout, log] = ["", ""];
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    log += text;
  });
  for await (const line of createInterface(child.stdout)) {
    if (line.startsWith("ctl ")) expect(await tryScil(...line.split(" "), ...control)).toMatchObject({ status: 0 });
    else stdout += `${line}\n`;
  }
  expect((await closed)[0], `${stdout}\n${log}`).toBe(0);
  return { stdout, log };
}

/** Shell words that have the host pull a disk and insert it again, and wait in the guest for each to show. */
export function pullAndInsert(name: string): string {
  const until = (test: string) => `until [ ${test} /dev/scil/${name} ]; do sleep 0.5; scil-links; done`;
  return `echo ctl pull ${name}; ${until("! -e")}; echo ctl insert ${name}; ${until("-e")}`;
}

/** The lines in which the storage stack, or the model, complains. A board without OEM firmware is no fault of theirs. */
export function complaints(log: string): string[] {
  return log
    .split("\n")
    .filter((line) => !/firmware/.test(line))
    .map((line) => line.replace(/failed: 0/, ""))
    .filter(
      (line) =>
        /^scil: scu|WARNING|BUG:/.test(line) ||
        /\] (isci|sas|ata|sd |scsi ).*(error|fail|time ?d? ?out|unexpected|abort|invalid|wrong)/i.test(line),
    );
}
