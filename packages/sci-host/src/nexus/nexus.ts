import { ScsiStatus, type ScsiTask } from "@scil/sas-wire";
import { Fifo, StateMachine, type Timer } from "@scil/sci-base";
import type { IoResult, RemoteDevice } from "@scil/scif-sas";
import type { Adapter } from "../adapter.js";
import type { Command } from "../command.js";
import type { DeviceQueue } from "../device/device-queue.js";
import { busyPauseMs, judgeAnswer, MAX_RETRIES, MAX_TIMEOUTS } from "./retry-policy.js";
import { type NexusEvents, type NexusState, nexusStates } from "./states.js";

const QUEUE_DEPTH = 64;
const SATA_QUEUE_DEPTH = 32;

/** The host's conversation with one started device of the framework: its commands in flight, and its recovery. */
export class Nexus {
  readonly name: string;
  readonly machine: StateMachine<Nexus, NexusState, NexusEvents>;
  readonly active: Command[] = [];
  /** The queue of the device that this turned out to be. */
  queue: DeviceQueue | undefined = undefined;
  /** The next rung of the recovery ladder. */
  rung = 0;
  /** Counts probes and tasks, so that the answer to an abandoned one can be told from the current one's. */
  step = 0;
  /** Waiting in the adapter's line for a free request. */
  starved = false;
  /** A rescan came in the middle of a recovery, whose failure may then be that of a fault which has since gone. */
  owedRescan = false;
  /** While an offline device's commands are being taken back, it accepts no other task. */
  terminating = false;
  private readonly depth: number;
  private readonly questions = new Fifo<Command>();
  /** Commands that a recovery took back. Their users hear nothing until the device has dropped them too. */
  private readonly parked: Command[] = [];
  private readonly pause: Timer;

  constructor(
    readonly adapter: Adapter,
    readonly remote: RemoteDevice,
  ) {
    this.name = remote.name;
    this.machine = new StateMachine<Nexus, NexusState, NexusEvents>(nexusStates, this, adapter.services.log);
    this.depth = remote.placement.protocol === "stp" ? SATA_QUEUE_DEPTH : QUEUE_DEPTH;
    this.pause = adapter.services.clock.timer(() => this.pump());
  }

  /** The users' commands that have left their queue and not yet ended. */
  get userCommands(): Command[] {
    return [...this.active, ...this.parked].filter((command) => !command.probing);
  }

  /** Starts what is waiting, as far as the state and the device allow. */
  pump(): void {
    this.machine.on.pump(this);
  }

  ask(task: ScsiTask): void {
    const command = this.adapter.services.commands.take()?.assign(task, true);
    if (command) this.questions.push(command);
    this.pump();
  }

  startQuestions(): void {
    this.startFrom(this.questions);
  }

  startFrom(waiting: Fifo<Command>): void {
    while (waiting.length > 0 && this.active.length < this.depth && !this.pause.running) {
      const command = waiting.first;
      if (command === undefined) return;
      const status = this.remote.startIo(command);
      if (status !== "SUCCESS") {
        if (status === "INSUFFICIENT_RESOURCES") this.adapter.starve(this);
        else if (status === "RESET_REQUIRED") this.machine.on.needsReset(this);
        return;
      }
      waiting.shift();
      command.nexus = this;
      command.slot = this.active.push(command) - 1;
      this.adapter.watchdog.watch(command);
    }
  }

  commandEnded(command: Command, result: IoResult): void {
    const last = this.active.pop();
    if (last !== undefined && last !== command) {
      last.slot = command.slot;
      this.active[command.slot] = last;
    }
    command.nexus = undefined;
    if (result.status !== "SUCCESS") this.lost(command, result);
    else if (result.scsiStatus === ScsiStatus.GOOD)
      command.finish("completed", 0, result.sense, result.transferredBytes);
    else this.refused(command, result);
    this.adapter.requestFreed();
    this.pump();
  }

  /** Retries or ends the commands that recovery took back, and drops the questions that it overtook. */
  releaseParked(): void {
    for (const command of this.parked.splice(0).reverse()) this.retryOrFail(command);
    this.dropQuestions();
  }

  endAborted(): void {
    for (const command of this.parked.splice(0)) {
      if (command.aborted) command.finish("aborted");
      else this.parked.push(command);
    }
  }

  dropQuestions(): void {
    this.pause.stop();
    for (const command of this.questions.extract()) command.finish("aborted");
  }

  private refused(command: Command, result: IoResult): void {
    const verdict = command.aborted ? "deliver" : judgeAnswer(command, result);
    if (verdict === "deliver") {
      command.finish("completed", result.scsiStatus, result.sense, result.transferredBytes);
      return;
    }
    if (verdict === "pause") this.pause.start(busyPauseMs(command));
    this.requeue(command);
  }

  private lost(command: Command, { status }: IoResult): void {
    // A command that a reset caught by chance is tried again. One that the link rejected is the user's to repeat.
    if (status !== "TERMINATED" && command.task?.passThrough) command.retries = MAX_RETRIES;
    if (command.probing && status !== "RETRY_REQUIRED") command.finish("transport-error");
    else if (status === "RETRY_REQUIRED" || this.machine.state === "RUNNING") this.retryOrFail(command);
    else this.parked.push(command);
  }

  private retryOrFail(command: Command): void {
    if (command.aborted) command.finish("aborted");
    else if (command.overdue && (command.task?.passThrough || ++command.timeouts >= MAX_TIMEOUTS))
      command.finish("timeout");
    else if (!command.overdue && ++command.retries > MAX_RETRIES) command.finish("transport-error");
    else this.requeue(command);
  }

  private requeue(command: Command): void {
    command.overdue = false;
    if (command.probing) this.questions.unshift(command);
    else if (this.queue) this.queue.putBack(command);
    else command.finish("gone");
  }
}
