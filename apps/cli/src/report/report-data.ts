/** What passes from the command to the page's script, as JSON. It imports nothing, since both sides compile it. */

export interface Verdict {
  readonly tone: "passed" | "failed" | "neutral";
  readonly text: string;
  readonly detail?: string;
}

export interface ReportHeading {
  readonly title: string;
  readonly clock: "virtual" | "wall";
  readonly verdict: Verdict;
}

export interface ReportDevice {
  readonly name: string;
  readonly type: string;
  /** The name of its expander or controller. */
  readonly parent: string;
  readonly phy: number;
  readonly size: string;
  readonly model: string;
  readonly serial: string;
  readonly sasAddress: string;
}

interface Recorded {
  /** Its place in the log. Time does not give it, because much happens in one virtual instant. */
  readonly order: number;
  readonly atMs: number;
  readonly subject: string;
  readonly text: string;
}

export interface ReportEvent extends Recorded {
  /** "outcome" and "error" are a scenario's word on a request, good or not, after the host's retries. */
  readonly kind: "fault" | "problem" | "recovery" | "rnc" | "link" | "discovery" | "state" | "outcome" | "error";
  /** For a state change: the machine, and the state that it entered. */
  readonly machine?: string;
  readonly to?: string;
}

export interface ReportStep {
  readonly step: "cdb" | "fis" | "registers" | "end";
  readonly atMs: number;
  readonly text: string;
  readonly bytes: string;
}

export interface ReportCommand extends Recorded {
  readonly kind: "command";
  readonly steps: ReportStep[];
  omittedSteps: number;
  /** "attention" is a unit attention, with which a healthy disk greets its host. */
  result: "good" | "attention" | "failed" | "unfinished";
  endOrder: number;
  endMs: number;
}

export type ReportItem = ReportEvent | ReportCommand;

/** The oldest items of one sort, which made room for others. */
export interface Omission {
  readonly what: string;
  readonly count: number;
  /** When the last of them began. */
  readonly untilMs: number;
}

export interface Recording {
  /** In the order of the log. */
  readonly items: readonly ReportItem[];
  readonly endMs: number;
  readonly maxEvents: number;
  readonly omissions: readonly Omission[];
  /** The number of state changes that were left out as noise. */
  readonly noise: number;
  /** Each subject's commands, kept or not. */
  readonly tallies: readonly { readonly subject: string; readonly commands: number; readonly failed: number }[];
}

export interface ReportData extends ReportHeading, Recording {
  readonly devices: readonly ReportDevice[];
}
