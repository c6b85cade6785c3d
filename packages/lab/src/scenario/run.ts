import { InputError, quote } from "../input/input-error.js";
import type { Source } from "../input/source.js";
import { describeUnknown } from "../input/suggest.js";
import { Lab } from "../lab/lab.js";
import type { LabDevice } from "../lab/lab-device.js";
import type { LabOptions } from "../shelf/shelf.js";
import type { ImageOpener } from "../shelf/workshop.js";
import type { Plan } from "../topology/plan.js";
import { Player } from "./player.js";
import type { Step } from "./schema.js";
import { Violated, type Violation } from "./violation.js";

/** A scenario always runs on the virtual clock. `seed` outranks the scenario's own. */
export type ScenarioOptions = Omit<LabOptions, "clock">;

/** How a scenario ended. */
export interface ScenarioResult {
  /** Undefined if it passed. */
  readonly violation: Violation | undefined;
  readonly requests: number;
  /** On the virtual clock, from the end of discovery. */
  readonly elapsedMs: number;
  /** As the host last knew them. The lab is closed, so none is present. */
  readonly devices: readonly LabDevice[];
}

/** A scenario that has been checked, with its topology resolved. */
export interface Script {
  readonly source: Source;
  readonly steps: readonly Step[];
  readonly seed: number;
  readonly hardwareDelayMs?: number | undefined;
  readonly remoteNodes?: number | undefined;
  readonly plan: Plan;
  readonly openImage: ImageOpener;
}

export async function runScript(script: Script, options: ScenarioOptions): Promise<ScenarioResult> {
  const { source, steps, plan, hardwareDelayMs, remoteNodes } = script;
  checkDevices(script);
  const seed = options.seed ?? script.seed;
  const lab = await Lab.open(
    plan,
    script.openImage,
    { ...options, seed, clock: "virtual" },
    { hardwareDelayMs, remoteNodes },
  );
  const player = new Player(lab, plan);
  const result = (violation?: Violation): ScenarioResult => ({
    violation,
    requests: player.traffic.requests,
    elapsedMs,
    devices: lab.devices,
  });
  let elapsedMs = 0;
  try {
    for (const [index, step] of steps.entries()) player.play(step, source.place(["steps", index]));
    player.finish(source.place(["steps"], "key"));
    elapsedMs = player.timeline.elapsedMs;
    await lab.close();
    player.checkClosed();
    return result();
  } catch (error) {
    elapsedMs ||= player.timeline.elapsedMs;
    // A stack that has broken a rule cannot be trusted to stop, so only the images are closed.
    lab.parts.shelf.close();
    if (error instanceof InputError || !(error instanceof Error)) throw error;
    return result(
      error instanceof Violated
        ? { rule: error.rule, text: error.text }
        : { rule: "crash", text: error.stack ?? error.message },
    );
  }
}

function checkDevices({ source, steps, plan }: Script): void {
  const devices = new Map(plan.devices.map((device) => [device.name, device]));
  for (const [index, step] of steps.entries()) {
    const check = (key: string, name: string): void => {
      const device = devices.get(name);
      const refusal = (reason: string): InputError => new InputError(source.place(["steps", index, key]), reason);
      if (!device) throw refusal(describeUnknown("device", name, [...devices.keys()]));
      if ("lba" in step && !device.type.endsWith("-disk"))
        throw refusal(`${step.do} is for a disk, and ${quote(name)} is none`);
      if (step.do === "swap" && (device.role !== "disk" || device.attachment.parent !== undefined))
        throw refusal(`swap is for a drive that is cabled to a controller, and ${quote(name)} is none`);
    };
    if ("device" in step) check("device", step.device);
    if ("with" in step) check("with", step.with);
  }
}
