import type { Phy } from "@scil/sas-wire";
import type { Clock, Logger, Random, Timer } from "@scil/sci-base";
import type { CommandFault, ProtocolFault, StateFault } from "./disk-fault.js";
import { type CommandFacts, Rules, triggers } from "./rule.js";

/** What the faults make of one command. */
export interface Verdict {
  /** What happens in place of the command. */
  readonly instead: CommandFault | undefined;
  readonly delayMs: number;
  readonly underrun: boolean;
  /** From 0 to 1: where in the data a bit is flipped. */
  readonly corruptAt: number | undefined;
}

export const SOUND: Verdict = { instead: undefined, delayMs: 0, underrun: false, corruptAt: undefined };
const UNANSWERED: Verdict = { ...SOUND, instead: { kind: "drop" } };
const ALONGSIDE: readonly string[] = ["latency", "underrun", "corruption"];

/** The faults that a device's transport consults. While there are none, a command costs it one test. */
export class TransportFaults {
  /** A hung device answers nothing but a reset. */
  hung = false;
  /** The phys send no signal. */
  silent = false;
  readonly phys: Phy[] = [];
  readonly commandRules: Rules<CommandFault>;
  readonly protocolRules: Rules<ProtocolFault>;
  readonly stateRules: Rules<StateFault & { apply(): void }>;
  private flapTimer: Timer | undefined = undefined;
  /** The far end may have given up, so the end of the fault is announced. */
  private outOfSync = false;

  constructor(
    private readonly device: {
      readonly name: string;
      readonly clock: Clock;
      readonly log: Logger;
      readonly random: Random;
    },
  ) {
    this.commandRules = new Rules(device.random);
    this.protocolRules = new Rules(device.random);
    this.stateRules = new Rules(device.random);
  }

  get affectCommands(): boolean {
    return this.hung || !this.commandRules.isEmpty || !this.stateRules.isEmpty;
  }

  judge(command: CommandFacts): Verdict {
    // The range of bad blocks says where they are, and not which command brings them.
    const changes = this.stateRules.strike((fault) =>
      triggers(fault.kind === "bad-blocks" ? { opcode: fault.opcode } : fault, command),
    );
    for (const fault of this.announce(changes)) fault.apply();
    if (this.hung || this.silent) return UNANSWERED;
    const struck = this.announce(
      this.commandRules.strike((fault) => triggers(fault, command) && canStrike(fault, command)),
    );
    return {
      instead: struck.find(({ kind }) => !ALONGSIDE.includes(kind)),
      delayMs: struck.reduce((sum, fault) => sum + (fault.kind === "latency" ? fault.ms : 0), 0),
      underrun: struck.some(({ kind }) => kind === "underrun"),
      corruptAt: struck.some(({ kind }) => kind === "corruption") ? this.device.random.fraction() : undefined,
    };
  }

  /** Counts an occasion of one kind, and returns the fault that strikes on it. */
  strike(kind: ProtocolFault["kind"]): ProtocolFault | undefined {
    return this.protocolRules.isEmpty
      ? undefined
      : this.announce(this.protocolRules.strike((fault) => fault.kind === kind))[0];
  }

  /** Counts a speed negotiation, and returns whether it succeeds. */
  synchronizes(): boolean {
    this.outOfSync = this.strike("no-sync") !== undefined;
    return !this.outOfSync;
  }

  /** Returns whether the device heeds a reset, and if so ends a hang. */
  heedsReset(hard: boolean): boolean {
    const ignoring = this.protocolRules.strike(
      (fault) => fault.kind === "ignore-reset" && (!hard || fault.hard === true),
    );
    if (this.announce(ignoring).length > 0) return false;
    this.hung = false;
    return true;
  }

  flap(downMs: number): void {
    this.silent = true;
    for (const phy of this.phys) phy.drop();
    this.flapTimer ??= this.device.clock.timer(() => this.endFlap());
    this.flapTimer.start(downMs);
  }

  cutPower(downMs: number): void {
    this.device.log.write("fault", this.device.name, "power lost");
    this.hung = false;
    this.flap(downMs);
  }

  clear(): void {
    for (const rules of [this.commandRules, this.protocolRules, this.stateRules]) rules.clear();
    this.hung = false;
    if (this.silent || this.outOfSync) this.endFlap();
  }

  private endFlap(): void {
    this.flapTimer?.stop();
    this.silent = false;
    for (const phy of this.phys) phy.signal();
  }

  private announce<Fault extends { kind: string }>(struck: Fault[]): Fault[] {
    for (const { kind } of struck) this.device.log.write("fault", this.device.name, `${kind} strikes`);
    return struck;
  }
}

/** Damage to data is kept to blocks: a garbled IDENTIFY would be another disk, and no longer a fault of this one. */
function canStrike({ kind }: CommandFault, { access }: CommandFacts): boolean {
  if (kind === "corruption") return access === "read";
  return kind !== "underrun" || access === "read" || access === "write";
}
