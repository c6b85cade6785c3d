import type { StateChange, StateObserver } from "./state-machine/state-machine.js";
import type { Clock } from "./time/clock.js";

/** "problem" is for what a user should hear of even with no trace on, such as a broken rule of the silicon. */
export type LogKind = "state" | "link" | "command" | "fault" | "recovery" | "discovery" | "problem";

/** One step in the life of a SCSI command. A retry is a new command. */
export interface CommandStep {
  /** The same for all of a command's steps, and used again once it has ended. */
  readonly request: string;
  /** "cdb" begins it. On SATA, each "fis" sends an ATA command, whose "registers" may come back. "end" has the sense. */
  readonly step: "cdb" | "fis" | "registers" | "end";
  /** In hex. */
  readonly bytes: string;
  /** At the end: whether it got another status than GOOD, or none. */
  readonly failed: boolean;
}

/** One thing that happened, at a time of the clock. */
export interface LogEntry {
  readonly atMs: number;
  readonly kind: LogKind;
  /** The object that the entry is about. */
  readonly subject: string;
  readonly text: string;
  /** Present in entries of the kind "state". */
  readonly change?: StateChange;
  /** Present in the framework's entries of the kind "command". */
  readonly command?: CommandStep;
}

interface Subscription {
  readonly listener: (entry: LogEntry) => void;
  readonly kinds: readonly LogKind[] | undefined;
}

/** Hands entries to its listeners. */
export class Logger implements StateObserver {
  private readonly names = new Map<string, string>();
  private subscriptions: readonly Subscription[] = [];
  private statesWanted = false;
  private commandsWanted = false;

  constructor(private readonly clock: Clock) {}

  /** Whether anyone wants "state" entries. Every I/O makes some, so hot paths test this first. */
  get tracesStates(): boolean {
    return this.statesWanted;
  }

  /** The same for "command" entries. */
  get tracesCommands(): boolean {
    return this.commandsWanted;
  }

  /** Hears every kind, or only those given. Returns the function that ends the subscription. */
  subscribe(listener: (entry: LogEntry) => void, kinds?: readonly LogKind[]): () => void {
    const subscription = { listener, kinds };
    this.replace([...this.subscriptions, subscription]);
    return () => this.replace(this.subscriptions.filter((other) => other !== subscription));
  }

  /** Shows a subject under another name from now on, such as a disk's own for its SAS address. */
  rename(subject: string, name: string): void {
    this.names.set(subject, name);
  }

  /** Does nothing while no one subscribes. */
  write(kind: LogKind, subject: string, text: string): void {
    if (this.subscriptions.length > 0) this.publish(this.entry(kind, subject, text));
  }

  /** Writes a "command" entry. Test `tracesCommands` first. */
  writeStep(subject: string, text: string, command: CommandStep): void {
    this.publish({ ...this.entry("command", subject, text), command });
  }

  stateChanged(change: StateChange): void {
    const text = `${change.machine}: ${change.from ?? "start"} -> ${change.to}`;
    const subject = this.names.get(change.subject) ?? change.subject;
    this.publish({ atMs: this.clock.nowMs, kind: "state", subject, text, change });
  }

  private entry(kind: LogKind, subject: string, text: string): LogEntry {
    return { atMs: this.clock.nowMs, kind, subject: this.names.get(subject) ?? subject, text };
  }

  private replace(subscriptions: readonly Subscription[]): void {
    this.subscriptions = subscriptions;
    const wanted = (kind: LogKind): boolean => subscriptions.some(({ kinds }) => kinds?.includes(kind) ?? true);
    this.statesWanted = wanted("state");
    this.commandsWanted = wanted("command");
  }

  private publish(entry: LogEntry): void {
    for (const { listener, kinds } of this.subscriptions) {
      if (!kinds || kinds.includes(entry.kind)) listener(entry);
    }
  }
}
