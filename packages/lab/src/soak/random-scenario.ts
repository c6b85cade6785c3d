import { AtaCommand } from "@scil/sas-wire";
import { Random } from "@scil/sci-base";
import type { Fault } from "../faults/schema.js";
import type { Scenario, ScenarioStep } from "../scenario/scenario.js";
import { RESET_NAMES } from "../scenario/schema.js";
import {
  BUSY_BLOCKS,
  randomCdromFault,
  randomDiskFault,
  randomEnclosureFault,
  randomExpanderFault,
} from "./random-faults.js";
import { type Cast, randomTopology } from "./random-topology.js";

/** From the time that one RNC command takes to that of a timeout, so that a step can land inside any recovery. */
const GAPS_MS = [0, 0, 0, 0.005, 0.01, 0.02, 0.5, 1, 2, 20, 100, 250, 1000, 2000, 3000, 10_000];
const TIMEOUTS_MS = [20, 100, 1000, 30_000];
const INQUIRY = { cdb: [0x12, 0, 0, 0, 96, 0], dataIn: 512 };
/** One for each ATA protocol that reads and writes do not use. None changes a block. */
const PASS_THROUGHS = [
  { cdb: passThrough(4, 0x0e, 1, AtaCommand.IDENTIFY_DEVICE), dataIn: 512 },
  { cdb: passThrough(4, 0x1e, 2, AtaCommand.READ_SECTORS), dataIn: 8192 },
  { cdb: passThrough(5, 0x06, 1, AtaCommand.WRITE_BUFFER), dataOut: 512 },
  { cdb: passThrough(6, 0x1e, 1, AtaCommand.READ_DMA), dataIn: 4096 },
];
/** A short answer, a full one, none, and a refusal. */
const PACKETS = [
  INQUIRY,
  { cdb: [0x28, 0, 0, 0, 0, 0, 0, 0, 1, 0], dataIn: 2048 },
  { cdb: [0, 0, 0, 0, 0, 0] },
  { cdb: [0x2a, 0, 0, 0, 0, 0, 0, 0, 1, 0], dataOut: 2048 },
];

function passThrough(protocol: number, flags: number, count: number, command: number): number[] {
  return [0xa1, protocol << 1, flags, 0, count, 0, 0, 0, 0x40, command, 0, 0];
}

/** The scenario of one seed: a load with faults in its midst, then an end to the faults, and a check of every disk. */
export function randomScenario(seed: number): Scenario {
  const random = new Random(seed);
  const cast = randomTopology(random);
  // Each seed leaves some kinds of trouble out, so that the others are not always drowned by them.
  const troubles = [faultSteps, faultSteps, plugSteps, resetSteps, controllerSteps, pileUpSteps].filter(() =>
    random.chance(0.7),
  );
  const favourite = random.pick(cast.disks);
  const steps: ScenarioStep[] = [];
  let at = 0;
  for (let count = 20 + random.below(80); count > 0; count--) {
    const disk = random.chance(0.5) ? favourite : random.pick(cast.disks);
    const make = troubles.length > 0 && random.chance(0.35) ? random.pick(troubles) : loadSteps;
    at += random.pick(GAPS_MS);
    for (const step of make({ random, cast, disk })) {
      steps.push({ ...step, at: Math.round((at + (step.at ?? 0)) * 1000) / 1000 });
    }
  }
  steps.sort((one, other) => (one.at ?? 0) - (other.at ?? 0));
  const hardwareDelayMs = random.pick([0.01, 0.01, 0.5, 20]);
  const remoteNodes = random.chance(0.3) ? oneSlotShort(cast) : undefined;
  const makeRoom = [
    { do: "pull", device: favourite.name },
    { do: "clear", device: favourite.name },
  ] as const;
  return {
    version: 1,
    seed,
    hardwareDelayMs,
    ...(remoteNodes && { remoteNodes }),
    topology: cast.topology,
    steps: [...steps, { do: "heal" }, ...(remoteNodes ? makeRoom : []), { do: "verify" }],
  };
}

/** The size of a remote node table that leaves one device out, if the devices all take one slot of one controller. */
function oneSlotShort({ disks, expanders, cdroms }: Cast): number | undefined {
  const devices = disks.length + cdroms.length;
  return expanders.length === 0 && devices > 1 ? devices - 1 : undefined;
}

/** Each maker's steps have times that count from its own start. */
interface Occasion {
  readonly random: Random;
  readonly cast: Cast;
  readonly disk: Cast["disks"][number];
}

function loadSteps({ random, cast, disk }: Occasion): ScenarioStep[] {
  return Array.from({ length: random.pick([1, 1, 2, 6]) }, (): ScenarioStep => {
    const common = {
      device: disk.name,
      expect: "any",
      timeoutMs: random.pick(TIMEOUTS_MS),
      ...(random.chance(0.08) && { abortAfterMs: random.pick(GAPS_MS) }),
    };
    const range = { lba: random.below(BUSY_BLOCKS), blocks: 1 + random.below(8) };
    if (cast.cdroms.length > 0 && random.chance(0.2))
      return { do: "command", ...common, device: random.pick(cast.cdroms), ...random.pick(PACKETS) };
    const choice = random.fraction();
    if (choice < 0.4) return { do: "read", ...common, ...range };
    if (choice < 0.75) return { do: "write", ...common, ...range, fua: random.chance(0.2) };
    if (choice < 0.85) return { do: "flush", ...common };
    return { do: "command", ...common, ...(disk.sata ? random.pick(PASS_THROUGHS) : INQUIRY) };
  });
}

function faultSteps({ random, cast, disk }: Occasion): ScenarioStep[] {
  const inject = (device: string, fault: Fault): ScenarioStep[] => [
    { do: "inject", device, fault },
    ...(random.chance(0.5) ? [{ do: "clear", device, at: random.pick(GAPS_MS) * 10 } as const] : []),
  ];
  if (cast.expanders.length > 0 && random.chance(0.25))
    return inject(random.pick(cast.expanders), randomExpanderFault(random));
  if (cast.enclosures.length > 0 && random.chance(0.05))
    return inject(random.pick(cast.enclosures), randomEnclosureFault(random));
  if (cast.cdroms.length > 0 && random.chance(0.1)) return inject(random.pick(cast.cdroms), randomCdromFault(random));
  return inject(disk.name, randomDiskFault(random, disk.sata));
}

/** A fault, a load that meets it, and two more things that strike while the host is busy with both. */
function pileUpSteps(occasion: Occasion): ScenarioStep[] {
  const { random } = occasion;
  const later = (steps: ScenarioStep[]): ScenarioStep[] => {
    const gapMs = random.pick(GAPS_MS) * random.fraction();
    return steps.map((step) => ({ ...step, at: (step.at ?? 0) + gapMs }));
  };
  const blow = (): ScenarioStep[] => later(random.pick([faultSteps, plugSteps, resetSteps, controllerSteps])(occasion));
  return [...faultSteps(occasion), ...loadSteps(occasion), ...blow(), ...blow(), ...later(loadSteps(occasion))];
}

function plugSteps({ random, cast, disk }: Occasion): ScenarioStep[] {
  if (cast.direct.length > 1 && random.chance(0.15)) {
    const swap = { do: "swap", device: random.pick(cast.direct), with: random.pick(cast.direct) } as const;
    return [swap, ...(random.chance(0.7) ? [{ ...swap, at: random.pick(GAPS_MS) }] : [])];
  }
  const device =
    cast.expanders.length > 0 && random.chance(0.3)
      ? random.pick(cast.expanders)
      : random.pick([disk.name, disk.name, disk.name, ...cast.cdroms]);
  return [
    { do: "pull", device },
    { do: "insert", device, at: random.pick(GAPS_MS) },
  ];
}

function resetSteps({ random, disk }: Occasion): ScenarioStep[] {
  return [{ do: "reset", device: disk.name, kind: random.pick(RESET_NAMES), expect: "any" }];
}

function controllerSteps({ random }: Occasion): ScenarioStep[] {
  const sleep = random.chance(0.4) ? ([{ do: "suspend" }, { do: "resume", at: random.pick(GAPS_MS) }] as const) : [];
  const error = { do: "controller-error", controller: random.pick([0, 0, 1]), at: random.pick(GAPS_MS) } as const;
  return [...sleep, ...(random.chance(0.2) ? [{ ...error, lasting: random.chance(0.1) }] : [])];
}
