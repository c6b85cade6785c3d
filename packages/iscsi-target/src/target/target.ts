import {
  buildReadCapacity16Cdb,
  cdbOpcode,
  inquiryVpdPage,
  type LogicalUnit,
  lowerBlockLimits,
  Opcode,
  parseCapacity16,
  parseSense,
  type ScsiOutcome,
  type ScsiTask,
  SenseKey,
  VpdPage,
} from "@scil/sas-wire";
import { Limit } from "../limits.js";
import { type InitiatorPort, Initiators } from "./initiators.js";
import { TargetNexus } from "./nexus.js";
import { isGood } from "./outcomes.js";

/** One iSCSI target, with one logical unit. */
export interface IscsiTarget {
  /** The iSCSI name, such as `iqn.2026-12.local.scil:boot`. Initiators may write it in either case. */
  readonly name: string;
  /** Served as LUN 0. */
  readonly unit: LogicalUnit;
}

/** Stands for the block size of a unit that does not tell it. */
export const NO_BLOCK_SIZE = 0;

const CAPACITY_BYTES = 32;

/** What the sessions of one target share. */
export class Target {
  /** One for each session. */
  readonly taskSets = new Set<{ executingEnded(): Promise<unknown>; disconnect(): void }>();
  /** Undefined until the unit has been asked, and again whenever its medium may have changed. */
  blockSize: number | undefined;
  private readonly initiators = new Initiators();
  private learning: Promise<void> | undefined;

  constructor(
    readonly name: string,
    readonly unit: LogicalUnit,
  ) {}

  /** Begins an I_T nexus. */
  attach(port: InitiatorPort): TargetNexus {
    return new TargetNexus(this.unit, this.initiators, this.initiators.arrive(port));
  }

  /** Asks the unit. `blockSize` stays undefined if the unit cannot answer just now. */
  learnBlockSize(): Promise<void> {
    this.learning ??= this.readCapacity().finally(() => {
      this.learning = undefined;
    });
    return this.learning;
  }

  /** Sees the end of each command: adjusts the limits that a disk reports, and forgets a block size that is in doubt. */
  review({ cdb, data }: ScsiTask, outcome: ScsiOutcome): void {
    if (isGood(outcome)) {
      // Initiators size their commands by page B0h, so it must not promise more than this target carries.
      if (this.blockSize && asksForBlockLimits(cdb))
        lowerBlockLimits(data, Math.floor(Limit.transferBytes / this.blockSize));
      if (cdbOpcode(cdb) === Opcode.FORMAT_UNIT) this.blockSize = undefined;
    } else if (outcome.delivery === "gone" || parseSense(outcome.sense)?.key === SenseKey.UNIT_ATTENTION) {
      this.blockSize = undefined;
    }
  }

  private readCapacity(): Promise<void> {
    return new Promise((resolve) => {
      const data = new Uint8Array(CAPACITY_BYTES);
      const done = (outcome: ScsiOutcome): void => {
        if (isGood(outcome)) this.blockSize = parseCapacity16(data).blockSize;
        else if (parseSense(outcome.sense)?.key === SenseKey.ILLEGAL_REQUEST) this.blockSize = NO_BLOCK_SIZE;
        resolve();
      };
      this.unit.submit({ cdb: buildReadCapacity16Cdb(), direction: "in", data, done });
    });
  }
}

export function asksForBlockLimits(cdb: Uint8Array): boolean {
  return cdbOpcode(cdb) === Opcode.INQUIRY && inquiryVpdPage(cdb) === VpdPage.BLOCK_LIMITS;
}
