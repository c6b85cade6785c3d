/** What can be written to Smu.POST: a type in the upper three bits and a subtype in the lower three. */
export const Post = {
  TASK: 0o00,
  ABORT_TASK: 0o01,
  NODE: 0o20,
  /** A context of three slots, for a SATA device behind an expander. */
  TRIPLE_NODE: 0o21,
  INVALIDATE_NODE: 0o22,
  SUSPEND_TX: 0o60,
  SUSPEND_TX_RX: 0o61,
  RESUME: 0o62,
  ENABLE_NEXUS_TIMER: 0o63,
  DISABLE_NEXUS_TIMER: 0o64,
} as const;

/** The value for Smu.POST. `index` is that of a task context or a remote node context. */
export function encodePost(command: number, port: number, index: number): number {
  return (command << 18) | (port << 12) | index;
}

/** One of Post. */
export function postCommand(value: number): number {
  return (value >>> 18) & 0x3f;
}

/** The logical port. */
export function postPort(value: number): number {
  return (value >>> 12) & 0x7;
}

/** The context's index. */
export function postIndex(value: number): number {
  return value & 0xfff;
}
