import { CommanderError } from "commander";
import { ExitStatus, Failure } from "./failure.js";
import { createProgram } from "./program.js";

const RUNS_A_COMMAND = ["exec", "linux"];

/** Runs a command line, and returns its exit status. Only a bug in scil is thrown. */
export async function main(args: readonly string[]): Promise<number> {
  // A reader that has seen enough, such as `head`, must not end a lab before its disks are flushed.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code !== "EPIPE") throw error;
    });
  }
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
  if (!["FlushError", "ScsiError", "DeliveryError"].includes(error.name)) throw error;
  console.error(`scil: ${error.message}`);
  return ExitStatus.FAILED_RUN;
}
