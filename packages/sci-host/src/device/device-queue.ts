import { type Delivery, ScsiStatus, type ScsiTask } from "@scil/sas-wire";
import { Fifo, type Timer } from "@scil/sci-base";
import type { Services } from "../adapter.js";
import type { Command } from "../command.js";
import type { Nexus } from "../nexus/nexus.js";

/** Past this many waiting commands, a device answers TASK SET FULL. */
const MAX_WAITING = 65_536;

/** The commands that wait for one device. They outlast its nexus, so that a link can flap or a controller be reset. */
export class DeviceQueue {
  readonly waiting = new Fifo<Command>();
  nexus: Nexus | undefined = undefined;
  /** Runs while the device is missing. */
  lossTimer: Timer | undefined = undefined;
  gone = false;

  constructor(
    private readonly services: Services,
    private readonly wake: () => void,
  ) {}

  submit(task: ScsiTask): void {
    const command = this.services.commands.take()?.assign(task, false);
    if (command === undefined) return;
    if (this.gone) this.finishSoon(command, "gone");
    else if (this.waiting.length >= MAX_WAITING) this.finishSoon(command, "completed", ScsiStatus.TASK_SET_FULL);
    else {
      this.waiting.push(command);
      this.nexus?.pump();
      if (this.waiting.length > 0) this.wake();
    }
  }

  putBack(command: Command): void {
    if (this.gone) command.finish("gone");
    else this.waiting.unshift(command);
  }

  close(): void {
    this.gone = true;
    this.lossTimer?.stop();
    for (const command of this.waiting.extract()) command.finish("gone");
  }

  private finishSoon(command: Command, delivery: Delivery, status?: number): void {
    this.services.clock.defer(() => command.finish(delivery, status));
  }
}
