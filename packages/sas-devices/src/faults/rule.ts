import type { Random } from "@scil/sci-base";
import type { Recurrence, Trigger } from "./disk-fault.js";

const MAX_RULES = 256;

/** A command, in the terms that a trigger can ask about. */
export interface CommandFacts {
  readonly opcode: number;
  readonly access: "read" | "write" | "flush" | undefined;
  readonly lba: number;
  /** 0 for a command that moves no blocks. */
  readonly blocks: number;
}

interface Rule<Fault> {
  readonly fault: Fault;
  toSkip: number;
  strikesLeft: number;
}

export function triggers({ opcode, lba, count = 1 }: Trigger, command: CommandFacts): boolean {
  if (opcode !== undefined && opcode !== command.opcode && opcode !== command.access) return false;
  return lba === undefined || (command.blocks > 0 && command.lba < lba + count && lba < command.lba + command.blocks);
}

/** Faults that wait for their occasions, in the order they were added. */
export class Rules<Fault extends Recurrence> {
  private rules: Rule<Fault>[] = [];

  constructor(private readonly random: Random) {}

  get isEmpty(): boolean {
    return this.rules.length === 0;
  }

  add(fault: Fault, defaultTimes: number = Number.POSITIVE_INFINITY): void {
    if (this.rules.length >= MAX_RULES) throw new RangeError(`a device has at most ${MAX_RULES} faults waiting`);
    this.rules.push({ fault, toSkip: fault.after ?? 0, strikesLeft: fault.times ?? defaultTimes });
  }

  /** Counts an occasion for each fault that it concerns, and returns those that strike. */
  strike(concerns: (fault: Fault) => boolean): Fault[] {
    const struck = this.rules.filter((rule) => concerns(rule.fault) && this.isDue(rule));
    for (const rule of struck) rule.strikesLeft--;
    this.rules = this.rules.filter((rule) => rule.strikesLeft > 0);
    return struck.map((rule) => rule.fault);
  }

  clear(): void {
    this.rules = [];
  }

  private isDue(rule: Rule<Fault>): boolean {
    if (rule.toSkip-- > 0) return false;
    return rule.fault.probability === undefined || this.random.chance(rule.fault.probability);
  }
}
