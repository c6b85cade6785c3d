import { CommanderError } from "commander";
import { ExitStatus, Failure } from "./failure.js";
import { createProgram } from "./program.js";
import { guardOutput } from "./standard-output.js";
import { causeOf } from "./system-error.js";

const RUNS_A_COMMAND = ["exec", "linux"];

/** Runs a command line, and returns its exit status. Only a bug in scil is thrown. */
export async function main(args: readonly string[]): Promise<number> {
  guardOutput();
  try {
    const runsACommand = RUNS_A_COMMAND.includes(args[0] ?? "");
    const split = runsACommand && args.includes("--") ? args.indexOf("--") : args.length;
    const invocation = {
      command: args.slice(split + 1),
      lacksSeparator: runsACommand && split === args.length,
      exitStatus: ExitStatus.SUCCESS,
    };
    await createProgram(invocation).parseAsync(args.slice(0, split), { from: "user" });
    return invocation.exitStatus;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? ExitStatus.SUCCESS : ExitStatus.BAD_USAGE;
    return report(error);
  }
}

function report(error: unknown): number {
  if (error instanceof Failure) {
    console.error(`scil: ${error.message}`);
    return error.exitStatus;
  }
  if (!(error instanceof Error)) throw error;
  // By name, because the bundle of `exec` has its own copy of each class.
  if (error.name === "InputError") {
    // With no prefix, so that an editor can jump to the place.
    console.error(error.message);
    return ExitStatus.BAD_USAGE;
  }
  // The system refused something, such as a folder that is read-only, and that is no bug.
  if ("syscall" in error) {
    console.error(`scil: ${"path" in error ? error.path : error.syscall}: ${causeOf(error)}`);
    return ExitStatus.FAILED_RUN;
  }
  if (!["FlushError", "ScsiError", "DeliveryError"].includes(error.name)) throw error;
  console.error(`scil: ${error.message}`);
  return ExitStatus.FAILED_RUN;
}
