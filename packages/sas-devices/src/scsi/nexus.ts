import { Sense, type SenseData } from "@scil/sas-wire";

const MAX_ATTENTIONS = 8;

function isReset({ asc }: SenseData): boolean {
  return asc === Sense.POWER_ON_OR_RESET.asc;
}

/** What a device keeps for one initiator on one of its ports. */
export class Nexus {
  /** A new initiator has not yet been told that the device was powered on. */
  private attentions: SenseData[] = [Sense.POWER_ON_OCCURRED];

  /** `portNumber` is the relative target port identifier, from 1. */
  constructor(readonly portNumber: number) {}

  /** A reset outranks and replaces other unit attentions, and a wider reset, whose ASCQ is lower, a narrower one. */
  raise(attention: SenseData): void {
    const [first] = this.attentions;
    if (isReset(attention)) {
      if (!first || !isReset(first) || attention.ascq < first.ascq) this.attentions = [attention];
    } else if (this.attentions.length < MAX_ATTENTIONS && !this.attentions.includes(attention)) {
      this.attentions.push(attention);
    }
  }

  /** Each unit attention is reported once. */
  takeAttention(): SenseData | undefined {
    return this.attentions.length > 0 ? this.attentions.shift() : undefined;
  }
}
