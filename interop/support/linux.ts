import { expect } from "vitest";
import { tryScil } from "./scil.js";

/** Runs a shell script in the guest, which must succeed. Gives its output and the kernel's log. */
export async function inGuest(topology: string, script: string): Promise<{ stdout: string; log: string }> {
  const { status, stdout, stderr } = await tryScil("linux", topology, "--kernel-log", "--", "sh", "-ec", script);
  expect(status, `${stdout}\n${stderr}`).toBe(0);
  return { stdout, log: stderr };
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
