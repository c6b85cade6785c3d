import type { StateChange, StateObserver } from "./state-machine/state-machine.js";
import type { Clock } from "./time/clock.js";

/** "problem" is for what a user should hear of even with no trace on, such as a broken rule of the silicon. */
export type LogKind = "state" | "link" | "command" | "fault" | "recovery" | "discovery" | "problem";

export interface LogEntry {
  readonly atMs: number;
  readonly kind: LogKind;
  /** The object that the entry is about. */
  readonly subject: string;
  readonly text: string;
  /** Present in entries of the kind "state". */
  readonly change?: StateChange;
}

/** Hands entries to its listeners. Hot paths test `enabled` first, so that no text is built when no one listens. */
export class Logger implements StateObserver {
  enabled = false;
  private listeners: readonly ((entry: LogEntry) => void)[] = [];

  constructor(private readonly clock: Clock) {}

  /** Returns the function that ends the subscription. */
  subscribe(listener: (entry: LogEntry) => void): () => void {
    this.listeners = [...this.listeners, listener];
    this.enabled = true;
    return (): void => {
      this.listeners = this.listeners.filter((other) => other !== listener);
      this.enabled = this.listeners.length > 0;
    };
  }

  write(kind: LogKind, subject: string, text: string): void {
    if (this.enabled) this.publish({ atMs: this.clock.nowMs, kind, subject, text });
  }

  stateChanged(change: StateChange): void {
    const text = `${change.machine}: ${change.from ?? "start"} -> ${change.to}`;
    this.publish({ atMs: this.clock.nowMs, kind: "state", subject: change.subject, text, change });
  }

  private publish(entry: LogEntry): void {
    for (const listener of this.listeners) listener(entry);
  }
}
