import {
  buildSense,
  type Delivery,
  ScsiStatus,
  type ScsiTask,
  type SenseData,
  type TaskSetFunction,
} from "@scil/sas-wire";
import { Fifo, type Timer } from "@scil/sci-base";
import type { Command } from "../command.js";
import type { Nexus } from "../nexus/nexus.js";
import type { Services } from "../services.js";

/** Past this many waiting commands, a device answers TASK SET FULL. */
const MAX_WAITING = 65_536;

/** Past this many waiting task management functions, a further one fails. */
const MAX_MANAGEMENTS = 64;

/** A user's task management function. */
export interface Management {
  readonly kind: TaskSetFunction;
  done(succeeded: boolean): void;
}

/** The commands that wait for one device. They outlast its nexus, so that a link can flap or a controller be reset. */
export class DeviceQueue {
  readonly waiting = new Fifo<Command>();
  /** These go before any waiting command. */
  readonly managements = new Fifo<Management>();
  nexus: Nexus | undefined = undefined;
  /** Runs while the device is missing. */
  lossTimer: Timer | undefined = undefined;
  gone = false;

  constructor(private readonly services: Services) {}

  submit(task: ScsiTask): void {
    const command = this.services.commands.take()?.assign(task, false);
    if (command === undefined) return;
    if (this.gone) this.finishSoon(command, "gone");
    else if (this.waiting.length >= MAX_WAITING) this.finishSoon(command, "completed", ScsiStatus.TASK_SET_FULL);
    else {
      this.waiting.push(command);
      this.nexus?.pump();
      this.services.driver.wake();
    }
  }

  refuse(task: ScsiTask, sense: SenseData): void {
    const command = this.services.commands.take()?.assign(task, false);
    this.services.clock.defer(() => command?.finish("completed", ScsiStatus.CHECK_CONDITION, buildSense(sense)));
  }

  abort(task: ScsiTask): void {
    const command = this.takeBack((other) => other.task === task)[0];
    if (!command?.nexus) return;
    command.overdue = true;
    command.nexus.machine.on.overdue(command.nexus);
  }

  manage(kind: TaskSetFunction, done: (succeeded: boolean) => void): void {
    const { services } = this;
    const doneSoon = (succeeded: boolean): void => {
      services.clock.defer(() => done(succeeded));
    };
    if (this.gone || this.nexus?.remote.isExpander || this.managements.length >= MAX_MANAGEMENTS) {
      doneSoon(false);
      return;
    }
    this.takeBack(() => true);
    const release = services.driver.hold();
    this.managements.push({
      kind,
      done(succeeded): void {
        release();
        doneSoon(succeeded);
      },
    });
    this.nexus?.pump();
  }

  putBack(command: Command): void {
    if (this.gone) command.finish("gone");
    else this.waiting.unshift(command);
  }

  close(): void {
    this.gone = true;
    this.lossTimer?.stop();
    for (const command of this.waiting.extract()) command.finish("gone");
    for (const management of this.managements.extract()) management.done(false);
  }

  /** Ends the waiting commands that match. Those that the nexus has are marked, and returned. */
  private takeBack(matches: (command: Command) => boolean): Command[] {
    for (const command of this.waiting.extract(matches)) this.finishSoon(command, "aborted");
    const held = this.nexus?.userCommands.filter(matches) ?? [];
    for (const command of held) command.aborted = true;
    return held;
  }

  private finishSoon(command: Command, delivery: Delivery, status?: number): void {
    this.services.clock.defer(() => command.finish(delivery, status));
  }
}
