/** A reusable one-shot timer. */
export interface Timer {
  readonly running: boolean;
  /** Fires after the delay; a running timer is moved. Timers that are due together fire in the order of their starts. */
  start(delayMs: number): void;
  stop(): void;
}

/** The stack's only source of time, and its only way to run something later. */
export interface Clock {
  readonly nowMs: number;
  /** Makes a timer, which does not run until it is started. */
  timer(onExpiry: () => void): Timer;
  /** Runs the work once the current call has returned, in order, and before time moves on. */
  defer(work: () => void): void;
}
