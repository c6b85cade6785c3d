import { Sense, type SenseData } from "./sense-conditions.js";

const MAX_ATTENTIONS = 8;

function isReset({ asc }: SenseData): boolean {
  return asc === Sense.POWER_ON_OR_RESET.asc;
}

/** The unit attentions that wait for one I_T nexus: at most eight, each kind once. */
export class UnitAttentions {
  private attentions: SenseData[] = [];

  /**
   * A reset comes first, and a wider reset, whose ASCQ is lower, replaces a narrower one. It also replaces news of mode
   * parameters and the like, but not news of persistent reservations, which outlast it.
   */
  raise(news: SenseData): void {
    const [first] = this.attentions;
    if (isReset(news)) {
      if (first && isReset(first) && first.ascq <= news.ascq) return;
      this.attentions = [news, ...this.attentions.filter((other) => OUTLASTING.includes(other))];
    } else if (this.attentions.length < MAX_ATTENTIONS && !this.attentions.includes(news)) {
      this.attentions.push(news);
    }
  }

  /** Each unit attention is reported once. */
  takeAttention(): SenseData | undefined {
    return this.attentions.length > 0 ? this.attentions.shift() : undefined;
  }
}

const OUTLASTING: readonly SenseData[] = [
  Sense.RESERVATIONS_PREEMPTED,
  Sense.RESERVATIONS_RELEASED,
  Sense.REGISTRATIONS_PREEMPTED,
];
