import { ExitStatus } from "./failure.js";
import { causeOf } from "./system-error.js";

/** Keeps a failed write from ending a lab before its disks are flushed. Output that was lost fails the run at its end. */
export function guardOutput(): void {
  let lost: Error | undefined;
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader that has seen enough, such as `head`, has lost nothing.
    if (error.code !== "EPIPE") lost ??= error;
  });
  process.on("exit", () => {
    if (!lost) return;
    console.error(`scil: cannot write standard output: ${causeOf(lost)}`);
    process.exitCode ||= ExitStatus.FAILED_RUN;
  });
}
