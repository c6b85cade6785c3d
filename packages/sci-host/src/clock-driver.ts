import { inNextTurn, type VirtualClock } from "@scil/sci-base";

/** After this many passes in a row, the rest of the program gets a turn. */
const PASSES_PER_TURN = 1024;
const WORK_PER_PASS = 4096;

/**
 * Runs a virtual clock for a program that uses promises. Deferred work runs at once. Time jumps to the next timer only
 * while someone is waiting, and only after the program has had its turn to react to what has happened so far.
 * It is not enabled for a wall clock, which runs itself.
 */
export class ClockDriver {
  private passScheduled = false;
  private jumpScheduled = false;
  private passesInTurn = 0;
  private holds = 0;

  constructor(
    private readonly clock: VirtualClock,
    private readonly hasCommands: () => boolean,
    private readonly enabled: boolean = true,
  ) {
    if (enabled) clock.onWork = this.wake;
  }

  /** Keeps time moving until the returned function is called. */
  hold(): () => void {
    this.holds++;
    this.wake();
    return () => this.holds--;
  }

  private someoneWaits(): boolean {
    return this.holds > 0 || this.hasCommands();
  }

  readonly wake = (): void => {
    if (this.passScheduled || !this.enabled) return;
    this.passScheduled = true;
    if (++this.passesInTurn < PASSES_PER_TURN) {
      queueMicrotask(this.runPass);
      return;
    }
    this.passesInTurn = 0;
    inNextTurn(this.runPass);
  };

  private readonly runPass = (): void => {
    try {
      this.clock.runDeferred(WORK_PER_PASS);
    } finally {
      this.passScheduled = false;
    }
    if (this.clock.hasDeferredWork) this.wake();
    else if (!this.jumpScheduled && this.someoneWaits()) {
      this.jumpScheduled = true;
      inNextTurn(this.jump);
    }
  };

  private readonly jump = (): void => {
    this.jumpScheduled = false;
    if (this.passScheduled) return;
    this.passesInTurn = 0;
    if (this.someoneWaits() && this.clock.fireNextTimer()) this.wake();
  };
}
