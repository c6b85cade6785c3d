import type { BufferPool } from "./buffer-pool.js";
import type { Sender } from "./sender.js";
import type { SequenceNumbers } from "./sequence.js";

/** What a login or a session may use of its connection. */
export interface Link {
  readonly sender: Sender;
  readonly numbers: SequenceNumbers;
  readonly pool: BufferPool;
  /** The address and port that the initiator reached, as TargetAddress writes them. */
  readonly portalAddress: string;
  /** Sends what is queued, then closes. */
  close(): void;
  report(error: unknown): void;
}
