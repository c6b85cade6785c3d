import type { Clock } from "@scil/sci-base";
import { SOUND, type Verdict } from "../faults/transport-faults.js";
import { DeviceTask } from "../scsi/device-task.js";
import { Pacer } from "../transport/pacer.js";
import type { SspNexus } from "./ssp-port.js";

/** More commands than this get TASK SET FULL. */
const MAX_TASKS = 256;

/** A command in the task set, and how far it has come. */
export class SspTask {
  readonly command: DeviceTask;
  readonly pacer: Pacer;
  tag = 0;
  verdict: Verdict = SOUND;
  step: "free" | "waiting" | "data" | "response" = "free";

  constructor(
    public nexus: SspNexus,
    clock: Clock,
    resume: (task: SspTask) => void,
  ) {
    this.command = new DeviceTask(nexus);
    this.pacer = new Pacer(clock, () => resume(this));
  }
}

/** The commands that a logical unit has accepted, from all its ports. Tasks are made when first needed, and reused. */
export class TaskSet {
  /** The first `count` are in use. */
  private readonly tasks: SspTask[] = [];
  private count = 0;

  constructor(
    private readonly clock: Clock,
    private readonly resume: (task: SspTask) => void,
  ) {}

  /** Undefined when the set is full. */
  add(nexus: SspNexus, tag: number): SspTask | undefined {
    if (this.count === MAX_TASKS) return undefined;
    const task = this.tasks[this.count] ?? new SspTask(nexus, this.clock, this.resume);
    this.tasks[this.count++] = task;
    task.nexus = nexus;
    task.tag = tag;
    task.step = "waiting";
    return task;
  }

  find(nexus: SspNexus, tag: number): SspTask | undefined {
    for (let index = 0; index < this.count; index++) {
      const task = this.tasks[index];
      if (task?.tag === tag && task.nexus === nexus) return task;
    }
    return undefined;
  }

  remove(task: SspTask): void {
    const last = this.tasks[this.count - 1];
    if (task.step === "free" || !last) return;
    this.count--;
    if (last !== task) {
      this.tasks[this.tasks.indexOf(task)] = last;
      this.tasks[this.count] = task;
    }
    task.step = "free";
    task.pacer.cancel();
  }

  /** Ends, without a response, the tasks of each nexus that matches. Returns the nexuses that lost any. */
  abort(matches: (nexus: SspNexus) => boolean, spared?: SspTask): Set<SspNexus> {
    const aborted = this.tasks.slice(0, this.count).filter((task) => task !== spared && matches(task.nexus));
    for (const task of aborted) this.remove(task);
    return new Set(aborted.map((task) => task.nexus));
  }
}
