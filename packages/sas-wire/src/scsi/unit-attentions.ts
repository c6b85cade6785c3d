import { Sense, type SenseData, SenseKey } from "./sense-conditions.js";

const MAX_ATTENTIONS = 8;

function attention(asc: number, ascq: number): SenseData {
  return { key: SenseKey.UNIT_ATTENTION, asc, ascq };
}

/** What one initiator is told of another's deeds. */
export const PeerAttention = {
  RESERVATIONS_PREEMPTED: attention(0x2a, 0x03),
  RESERVATIONS_RELEASED: attention(0x2a, 0x04),
  REGISTRATIONS_PREEMPTED: attention(0x2a, 0x05),
  COMMANDS_CLEARED: attention(0x2f, 0x00),
} as const;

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
  PeerAttention.RESERVATIONS_PREEMPTED,
  PeerAttention.RESERVATIONS_RELEASED,
  PeerAttention.REGISTRATIONS_PREEMPTED,
];
