import type { LabDevice, LabOptions } from "@scil/lab";
import { SHOW_PROBLEMS } from "../problems.js";
import type { Verdict } from "../report/report-data.js";
import type { TRACE_FORMATS } from "./trace.js";

/** The flags with which a user watches a run. */
export interface ObserveFlags {
  readonly report?: string;
  readonly trace?: boolean;
  readonly traceAll?: boolean;
  readonly traceFile?: string;
  readonly traceFormat?: keyof typeof TRACE_FORMATS;
}

/** What a command says of itself. */
export interface Run {
  readonly title: string;
  /** Its topology or scenario file. */
  readonly input?: string | undefined;
  /** A lab on the wall clock has clients, and they own standard output. */
  readonly clock: "virtual" | "wall";
}

/** What a command is given, to be watched by. */
export interface Observer {
  readonly labOptions: LabOptions;
  readonly tracesToStdout: boolean;
  /** Prints a line for people, away from any JSON Lines. */
  print(line: string): void;
  /** No file is touched unless the run gets this far. */
  started(devices: readonly LabDevice[]): void;
  ended(verdict: Verdict): void;
}

/** Runs a command under the trace and the report that its flags ask for. Their code is loaded only then. */
export async function observe<Result>(
  run: Run,
  flags: ObserveFlags,
  body: (observer: Observer) => Promise<Result>,
): Promise<Result> {
  if (flags.report !== undefined || wantsTrace(flags)) {
    const { Observation } = await import("./observation.js");
    return new Observation(run, flags).around(body);
  }
  return body({ labOptions: ownOptions(run), tracesToStdout: false, print: console.log, started() {}, ended() {} });
}

export function wantsTrace({ trace, traceAll, traceFile, traceFormat }: ObserveFlags): boolean {
  return [trace, traceAll, traceFile, traceFormat].some((flag) => flag !== undefined);
}

/** How the lab would be opened if nobody watched. */
export function ownOptions({ clock }: Run): LabOptions {
  return clock === "wall" ? { ...SHOW_PROBLEMS, clock } : {};
}
