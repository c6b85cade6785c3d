import type { Lab } from "../lab/lab.js";
import type { Plan } from "../topology/plan.js";
import { DiskModel } from "./disk-model.js";
import type { Step } from "./schema.js";
import { Timeline } from "./timeline.js";
import { Traffic } from "./traffic.js";
import { Violated } from "./violation.js";

/** The longest that the host may take to finish what it has been given, with its timeouts, retries and resets. */
const PROGRESS_LIMIT_MS = 3_600_000;
/** Once the faults have stopped, every disk must be back within this. */
const RECOVERY_LIMIT_MS = 300_000;
/** A change on a cable takes a moment to reach the driver. */
const QUIET_MS = 10;
const VERIFY_BLOCKS = 64;
/** What a disk logs, whenever its trigger strikes. */
const POWER_LOST = "power lost";

/** Plays steps on a lab whose clock it drives. Throws Violated. */
export class Player {
  readonly timeline: Timeline;
  readonly traffic: Traffic;
  private readonly models = new Map<string, DiskModel>();
  private suspended = false;

  constructor(
    private readonly lab: Lab,
    plan: Plan,
  ) {
    this.timeline = new Timeline(lab.parts.shelf.clock);
    this.traffic = new Traffic(this.timeline, lab.log);
    for (const device of plan.devices) {
      const own = device.role === "disk" ? new DiskModel(device.blockSize, device.medium.kind === "ram") : undefined;
      const model = device.role === "second-port" ? this.models.get(device.disk) : own;
      if (model) this.models.set(device.name, model);
      if (device.faults.some(({ kind }) => kind === "corruption") && model) model.corruptsUntil = Infinity;
    }
    lab.log.subscribe(
      ({ subject, text }) => {
        if (/^(locked up|ignored the posted command)/.test(text))
          this.timeline.report("lock-up", `${subject}: ${text}`);
      },
      ["problem"],
    );
    lab.log.subscribe(({ subject, text }) => text === POWER_LOST && this.models.get(subject)?.powerLost(), ["fault"]);
  }

  play(step: Step, place: string): void {
    if (step.at !== undefined) this.timeline.advance(step.at - this.timeline.elapsedMs);
    else if (step.do !== "heal" && step.do !== "wait") this.settle(place, PROGRESS_LIMIT_MS);
    const { shelf, host } = this.lab.parts;
    switch (step.do) {
      case "inject": {
        const model = this.models.get(step.device);
        if (model && step.fault.kind === "corruption") model.corruptsUntil = Infinity;
        shelf.injectFrom(place, step.device, step.fault);
        break;
      }
      case "clear":
        this.clear(step.device);
        host.rescan();
        break;
      case "pull":
      case "insert":
        shelf[step.do](step.device);
        break;
      case "swap":
        this.lab.swap(step.device, step.with);
        break;
      case "suspend":
      case "resume":
        this.suspended = step.do === "suspend";
        void host[step.do]();
        break;
      case "controller-error":
        shelf.c600.reportFatalError(step.controller, step.lasting);
        break;
      case "wait":
        this.timeline.advance(step.ms);
        break;
      case "check":
        this.checkPresence(step.device, step.present, place);
        break;
      case "heal":
        this.heal(place);
        break;
      case "verify":
        this.verify(place);
        break;
      default:
        this.traffic.send(step, this.lab.device(step.device), this.models.get(step.device), place);
    }
  }

  /** Lets everything end, and looks for what was left behind. */
  finish(place: string): void {
    const { host, memory } = this.lab.parts;
    if (this.suspended) this.play({ do: "resume" }, place);
    this.settle(place, PROGRESS_LIMIT_MS);
    this.checkLeaks(
      { ...host.usage, "mapped buffers": memory.mappedBuffers, frames: this.lab.parts.shelf.c600.heldFrames },
      "while idle",
    );
    if (memory.strayAccesses > 0 || !this.traffic.buffersAreUntouched) {
      throw new Violated("stray-dma", "the controller touched a buffer that had been given back");
    }
  }

  /** Once the lab is closed, its last timers must run out. */
  checkClosed(): void {
    const { host, shelf } = this.lab.parts;
    this.timeline.runUntil(() => shelf.clock.runningTimers === 0, PROGRESS_LIMIT_MS);
    this.checkLeaks({ ...host.usage, timers: shelf.clock.runningTimers }, "after the lab closed");
  }

  private checkLeaks(counts: Readonly<Record<string, number>>, when: string): void {
    for (const [name, count] of Object.entries(counts))
      if (count !== 0) throw new Violated("leak", `${name}: ${count} still held ${when}`);
  }

  private settle(place: string, limitMs: number): void {
    const { timeline, traffic } = this;
    const deadlineMs = timeline.elapsedMs + limitMs;
    const idle = (): boolean => (this.suspended || traffic.inFlight.size === 0) && this.lab.parts.host.isSettled;
    do {
      if (!timeline.runUntil(idle, deadlineMs - timeline.elapsedMs)) {
        const [stuck] = traffic.inFlight;
        throw new Violated("progress", stuck ? `${stuck.label} never ended` : `${place}: the host never came to rest`);
      }
      timeline.advance(QUIET_MS);
    } while (!idle());
  }

  private clear(name: string): void {
    const model = this.models.get(name);
    if (model?.corruptsUntil === Infinity) model.corruptsUntil = model.now();
    this.lab.parts.shelf.clear(name);
  }

  private checkPresence(name: string, present: boolean, place: string): void {
    if (this.lab.device(name).present !== present)
      throw new Violated("expectation", `${place}: ${name} is ${present ? "absent" : "present"}`);
  }

  private heal(place: string): void {
    const { shelf, host } = this.lab.parts;
    for (const { name } of this.lab.devices) {
      this.clear(name);
      shelf.insert(name);
    }
    shelf.c600.repair();
    this.suspended = false;
    void host.resume();
    host.rescan();
    this.settle(place, RECOVERY_LIMIT_MS);
  }

  /** Every connected device is present, and every block that was written reads as it may. */
  private verify(place: string): void {
    for (const { name, connected } of this.lab.parts.shelf.devices) {
      if (!connected) continue;
      this.checkPresence(name, true, place);
      const model = this.models.get(name);
      const device = this.lab.device(name);
      if (!model || device.type === "cdrom") continue;
      let readUpTo = 0;
      for (const lba of [0, ...model.writtenBlocks]) {
        const blocks = Math.min(VERIFY_BLOCKS, device.blocks - lba);
        if (lba < readUpTo || blocks <= 0) continue;
        this.traffic.send({ do: "read", device: name, lba, blocks, expect: "good" }, device, model, place);
        readUpTo = lba + blocks;
      }
    }
    this.settle(place, PROGRESS_LIMIT_MS);
  }
}
