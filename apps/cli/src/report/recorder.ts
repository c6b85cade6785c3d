import type { CommandStep, LogEntry } from "@scil/lab";
import { Fifo } from "@scil/sci-base";
import { isNoise } from "../observe/noise.js";
import { eventKind } from "./event-kind.js";
import type { Omission, Recording, ReportCommand, ReportItem } from "./report-data.js";

/** Each step of a command counts as one. */
const MAX_EVENTS = 100_000;
/** One WRITE SAME or UNMAP can become thousands of ATA commands. */
const MAX_STEPS = 64;

/** The sorts of item, by the words that the page has for them, in the order in which they make room. */
const SORTS = {
  good: { tier: 0, what: "good commands" },
  outcome: { tier: 0, what: "good outcomes of the scenario's requests" },
  routine: { tier: 1, what: "routine events" },
  failed: { tier: 2, what: "failed commands" },
  recovery: { tier: 3, what: "recovery steps and RNC states" },
  fault: { tier: 4, what: "faults, problems and errors" },
} as const;

/** Keeps a bounded part of a log. When it is full, the oldest of the least telling items makes room. */
export class Recorder {
  private readonly tiers = Array.from({ length: SORTS.fault.tier + 1 }, () => new Fifo<ReportItem>());
  private readonly omissions = new Map<string, Omission>();
  /** By request, so the controllers' pools bound it. */
  private readonly inFlight = new Map<string, ReportCommand>();
  private readonly tallies = new Map<string, { subject: string; commands: number; failed: number }>();
  private keptEvents = 0;
  private noise = 0;
  private order = 0;
  private nowMs = 0;

  constructor(private readonly maxEvents: number = MAX_EVENTS) {}

  record(entry: LogEntry): void {
    // The wall clock's digits below a nanosecond would only swell the page.
    this.nowMs = Math.round(entry.atMs * 1e6) / 1e6;
    this.order++;
    if (entry.command) this.recordStep(entry, entry.command);
    else if (isNoise(entry)) this.noise++;
    else this.recordEvent(entry);
  }

  /** Ends the recording. */
  finish(): Recording {
    for (const command of this.inFlight.values()) this.endCommand(command);
    this.inFlight.clear();
    return {
      items: this.tiers.flatMap((tier) => tier.extract()).sort((one, other) => one.order - other.order),
      endMs: this.nowMs,
      maxEvents: this.maxEvents,
      omissions: [...this.omissions.values()],
      noise: this.noise,
      tallies: [...this.tallies.values()],
    };
  }

  private recordEvent(entry: LogEntry): void {
    const { subject, text, change } = entry;
    const kind = eventKind(entry);
    this.keep({ kind, order: this.order, atMs: this.nowMs, subject, text, machine: change?.machine, to: change?.to });
  }

  private recordStep({ subject, text }: LogEntry, { request, step, bytes, failed }: CommandStep): void {
    const { order, nowMs: atMs } = this;
    if (step === "cdb") {
      const sofar = { result: "unfinished", omittedSteps: 0, endOrder: order, endMs: atMs } as const;
      this.inFlight.set(request, { kind: "command", order, atMs, subject, text, steps: [], ...sofar });
    }
    const command = this.inFlight.get(request);
    if (!command) return;
    // The last steps say how it ended, so the middle ones go.
    if (command.steps.push({ step, atMs, text, bytes }) > MAX_STEPS) {
      command.omittedSteps += command.steps.splice(MAX_STEPS / 2, 1).length;
    }
    if (step !== "end") return;
    if (failed) command.result = text.includes("UNIT ATTENTION") ? "attention" : "failed";
    else command.result = "good";
    this.inFlight.delete(request);
    this.endCommand(command);
  }

  private endCommand(command: ReportCommand): void {
    const { subject, result } = command;
    command.endOrder = this.order;
    command.endMs = this.nowMs;
    const tally = this.tallies.get(subject) ?? { subject, commands: 0, failed: 0 };
    this.tallies.set(subject, tally);
    tally.commands++;
    if (result === "failed") tally.failed++;
    this.keep(command);
  }

  private keep(item: ReportItem): void {
    this.tiers[sortOf(item).tier]?.push(item);
    this.keptEvents += eventsIn(item);
    while (this.keptEvents > this.maxEvents) {
      const oldest = this.tiers.find(({ length }) => length > 0)?.shift();
      if (!oldest) return;
      this.keptEvents -= eventsIn(oldest);
      const { what } = sortOf(oldest);
      const { count = 0, untilMs = 0 } = this.omissions.get(what) ?? {};
      this.omissions.set(what, { what, count: count + 1, untilMs: Math.max(untilMs, oldest.atMs) });
    }
  }
}

function sortOf(item: ReportItem): { tier: number; what: string } {
  switch (item.kind) {
    case "command":
      return item.result === "good" ? SORTS.good : SORTS.failed;
    case "outcome":
      return SORTS.outcome;
    case "recovery":
    case "rnc":
      return SORTS.recovery;
    case "fault":
    case "problem":
    case "error":
      return SORTS.fault;
    default:
      return SORTS.routine;
  }
}

function eventsIn(item: ReportItem): number {
  return item.kind === "command" ? item.steps.length : 1;
}
