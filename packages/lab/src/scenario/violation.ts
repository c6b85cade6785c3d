/** Why a run failed. Only "expectation" is the scenario's own; the others are promises of the stack. */
export interface Violation {
  readonly rule: "expectation" | "ends-once" | "data" | "lock-up" | "stray-dma" | "leak" | "progress" | "crash";
  readonly text: string;
}

/** Thrown to end a run at its first violation. */
export class Violated extends Error implements Violation {
  constructor(
    readonly rule: Violation["rule"],
    readonly text: string,
  ) {
    super(text);
  }
}
