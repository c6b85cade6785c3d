import { buildIdentifyDevice, parseIdentifyDevice, ScsiStatus, writeReadWriteCdb } from "@scil/sas-wire";
import { Translation, Translator } from "@scil/sati";
import { StateMachine, type StateSet } from "@scil/sci-base";
import { rateOf, repeat } from "./compare.js";
import type { Result, Settings } from "./result.js";
import type { Side } from "./workload.js";

const BATCH = 100_000;

/** READ(16) to a queued ATA read, and its end. */
function translations(): Side {
  const drive = { sectors: 2 ** 30, queueDepth: 32, flags: new Set(["dma", "lba48"] as const) };
  const identify = buildIdentifyDevice({ ...parseIdentifyDevice(new Uint8Array(0)), ...drive });
  const [translator, translation] = [new Translator(), new Translation()];
  const [cdb, data] = [new Uint8Array(16), new Uint8Array(4096)];
  return async (count) => {
    for (let lba = 0; lba < count; lba++) {
      writeReadWriteCdb(cdb, "read", lba, 8, false);
      let more = translation.start(translator, cdb, "in", data);
      while (more) {
        const { command } = translation;
        if (command.protocol === "pio") command.data.set(identify);
        more = translation.resume(undefined, command.data.length);
      }
      if (translation.status !== ScsiStatus.GOOD) throw new Error("a translation failed");
    }
  };
}

/** A machine with an entry action, which an event sends back and forth. */
function transitions(): Side {
  type Events = { flip(owner: Switch): void };
  interface Switch {
    readonly name: string;
    entries: number;
  }
  const enter = (owner: Switch): number => owner.entries++;
  const states: StateSet<Switch, "ON" | "OFF", Events> = {
    name: "switch",
    initial: "OFF",
    states: {
      OFF: { to: { ON: "flip" }, enter, on: { flip: () => machine.go("ON") } },
      ON: { to: { OFF: "flip" }, enter, on: { flip: () => machine.go("OFF") } },
    },
  };
  const owner = { name: "switch", entries: 0 };
  const machine: StateMachine<Switch, "ON" | "OFF", Events> = new StateMachine(states, owner);
  return async (count) => {
    for (const end = owner.entries + count; owner.entries < end; ) machine.on.flip(owner);
  };
}

export async function* layers({ rounds, seconds }: Settings): AsyncGenerator<Result> {
  yield {
    name: "SATI translations",
    unit: "/s",
    subject: await repeat(rateOf(translations(), BATCH, seconds), rounds),
  };
  yield { name: "state transitions", unit: "/s", subject: await repeat(rateOf(transitions(), BATCH, seconds), rounds) };
}
