const KIB = 1024;
const MIB = 1024 * KIB;

/** Every bound on what a client can make the server hold or wait for. The README lists them. */
export const Limit = {
  connections: 2048,
  loginMs: 15_000,
  /** A silent session is pinged this often, and dropped when `unansweredPings` have gone by. */
  pingIntervalMs: 30_000,
  unansweredPings: 3,
  /** How long a closing connection has to deliver its last PDUs. */
  lingerMs: 2_000,
  /** How long the commands of an ended session may finish by themselves. An abort costs a SATA disk a reset. */
  orphanGraceMs: 1_000,
  /** How long a closing server waits for the commands that are inside logical units. */
  shutdownMs: 5_000,
  /** How long the server polls, rather than sleeps, after a reply. */
  busyPollMs: 0.5,

  /** The data segment that either side may send before the other declares its own limit (RFC 7143, 13.12). */
  defaultSegmentBytes: 8 * KIB,
  segmentBytes: 256 * KIB,
  firstBurstBytes: 256 * KIB,
  burstBytes: 4 * MIB,
  /** The keys of one login or text request, over all of its PDUs. */
  textBytes: 64 * KIB,
  loginKeys: 256,

  commandWindow: 128,
  /** Commands marked immediate, which the window does not count. */
  immediateCommands: 16,
  taskManagementRequests: 16,
  transferBytes: 16 * MIB - 1,
  /** The buffers of one session's started commands and unsent replies. Further commands wait their turn. */
  sessionBufferBytes: 32 * MIB,
  /** Beyond either of these a connection is not read until its client reads. */
  unsentBytes: 32 * MIB,
  unsentBuffers: 4096,
  /** Idle buffers that the server keeps for reuse. */
  pooledBytes: 64 * MIB,
} as const;
