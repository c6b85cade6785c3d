import { OPEN_REJECTS } from "@scil/sas-wire";
import type { Random } from "@scil/sci-base";
import type { Fault } from "../faults/schema.js";

/** The load stays within this many blocks, so that requests overlap. */
export const BUSY_BLOCKS = 48;

function recurrence(random: Random): { times?: number; after?: number; probability?: number } {
  return random.pick([
    { times: 1 },
    { times: 1 },
    { times: 1 + random.below(12), after: random.below(4) },
    { probability: 0.3 },
    { after: random.below(8) },
    {},
  ]);
}

export function randomDiskFault(random: Random, sata: boolean): Fault {
  const repeats = recurrence(random);
  const trigger = {
    ...repeats,
    ...(random.chance(0.4) && { opcode: random.pick(["read", "write", "flush"] as const) }),
  };
  const once = random.pick([{}, { after: random.below(6) }]);
  const own: Fault[] = sata
    ? [
        { kind: random.pick(["missing-signature", "no-sync"] as const), ...repeats },
        { kind: "attribute", id: 5, raw: random.below(1000) },
      ]
    : [
        { kind: random.pick(["busy", "task-set-full"] as const), ...trigger },
        { kind: "open-reject", reason: random.pick(OPEN_REJECTS), ...repeats },
        { kind: "ignore-abort", ...repeats },
      ];
  return random.pick<Fault>([
    ...own,
    { kind: "bad-blocks", lba: random.below(BUSY_BLOCKS), count: 1 + random.below(8) },
    { kind: "sense", key: 3, asc: 0x11, ...trigger },
    { kind: "latency", ms: random.pick([1, 50, 2000, 40_000]), ...trigger },
    { kind: random.pick(["drop", "crc-error", "nak"] as const), ...trigger },
    { kind: random.pick(["drop", "underrun", "corruption"] as const), ...trigger },
    { kind: "hang", ...once },
    { kind: "power-loss", downMs: random.pick([0, 100, 5000]), ...once },
    { kind: "link-flap", downMs: random.pick([0, 1, 100, 1900, 5000]), ...once },
    { kind: "ignore-reset", hard: random.chance(0.4), ...repeats },
    random.pick<Fault>([
      { kind: "smart-failing" },
      { kind: "temperature", celsius: 70 },
      { kind: "power-on-hours", hours: 9 },
    ]),
  ]);
}

export function randomExpanderFault(random: Random): Fault {
  return random.pick<Fault>([
    { kind: "smp-busy", ...recurrence(random) },
    { kind: "smp-silent", ...recurrence(random) },
    { kind: "smp-malformed", ...recurrence(random) },
    { kind: "vacant-phy", phy: 0 },
    { kind: "stale-address" },
    { kind: "phy-errors", phy: 0, invalidDwords: 5 },
    { kind: "broadcast-storm", ms: random.pick([5, 200]) },
  ]);
}

export function randomCdromFault(random: Random): Fault {
  return random.pick<Fault>([
    { kind: "bad-blocks", lba: 0 },
    { kind: random.pick(["drop", "crc-error", "nak"] as const), ...recurrence(random) },
  ]);
}

export function randomEnclosureFault(random: Random): Fault {
  return { kind: random.pick(["fan-failure", "supply-failure"] as const) };
}
