import { type Clock, Fifo, type Logger } from "@scil/sci-base";
import { ScuEvent } from "../abi/event-codes.js";
import { Post, postCommand, postIndex, postPort } from "../abi/posted-command.js";
import { PHY_COUNT, PORT_COUNT, SMU_STRIDE } from "../abi/register-bus.js";
import { AFE_PLL_LOCKED, bytesMovedRegister, PHY_STRIDE, Scu } from "../abi/scu-registers.js";
import { encodeCapacity, RAM_INITIALIZED, Smu, SoftReset } from "../abi/smu-registers.js";
import { TASK_CONTEXT_BYTES } from "../abi/task-context.js";
import { ControllerPhy } from "../phy/controller-phy.js";
import { Ports } from "../phy/ports.js";
import { CompletionQueue } from "../queues/completion-queue.js";
import { FrameQueue } from "../queues/frame-queue.js";
import { InterruptLine } from "../queues/interrupt-line.js";
import { Outbox } from "../queues/outbox.js";
import { NodeTable } from "../remote-node/node-table.js";
import { Scheduler } from "../task/scheduler.js";
import { TASK_COUNT, TaskTable } from "../task/task-table.js";
import type { HostMemory } from "./host-memory.js";
import { RegisterFile } from "./register-file.js";

/** What a driver may not count on. Each is asked anew on every occasion. */
export interface Timing {
  /** How long it takes to post, suspend, resume or invalidate a remote node. */
  readonly nodeCommandMs: () => number;
  /** How long the answer to an abort takes. With 0 it comes at once. */
  readonly abortMs: () => number;
  /** Whether a failed task's completion changes places with the FIS before it, or with the suspension event after it. */
  readonly reorders: () => boolean;
}

export interface ControllerOptions {
  readonly name: string;
  readonly clock: Clock;
  readonly log: Logger;
  readonly memory: HostMemory;
  readonly remoteNodes: number;
  readonly timing: Timing;
  readonly setInterrupt: (asserted: boolean) => void;
}

/** Room for a few commands to every context at once. */
const MAX_WAITING_POSTS = 16384;
const SCU_REGISTER_BYTES = 0x10000;

/** One controller: decodes its registers, and runs its parts once for each batch of work. */
export class Controller {
  readonly name: string;
  readonly clock: Clock;
  readonly log: Logger;
  readonly memory: HostMemory;
  readonly timing: Timing;
  readonly smu = new RegisterFile(SMU_STRIDE);
  readonly scu = new RegisterFile(SCU_REGISTER_BYTES);
  readonly frames: FrameQueue;
  readonly outbox: Outbox;
  readonly phys: readonly ControllerPhy[];
  readonly ports: Ports;
  readonly nodes: NodeTable;
  readonly tasks: TaskTable;
  readonly scheduler: Scheduler;
  lockUp: string | undefined = undefined;
  /** Its memory fails the test that follows every reset. */
  memoryIsBad = false;
  private readonly completions: CompletionQueue;
  private readonly interrupt: InterruptLine;
  private readonly posts = new Fifo<number>();
  private awake = false;
  private readonly runLater = (): void => this.run();

  constructor(options: ControllerOptions) {
    this.name = options.name;
    this.timing = options.timing;
    this.clock = options.clock;
    this.log = options.log;
    this.memory = options.memory;
    this.completions = new CompletionQueue(this.smu, this.memory);
    this.frames = new FrameQueue(this.scu, this.memory);
    this.interrupt = new InterruptLine(this, this.completions, options.setInterrupt);
    this.outbox = new Outbox(this, this.completions, this.frames);
    this.phys = Array.from({ length: PHY_COUNT }, (_, index) => new ControllerPhy(this, index));
    this.ports = new Ports(this.scu, this.phys);
    this.nodes = new NodeTable(this, options.remoteNodes);
    this.tasks = new TaskTable(this);
    this.scheduler = new Scheduler(this);
  }

  readSmu(offset: number): number {
    switch (offset) {
      case Smu.INTERRUPT_STATUS:
        return this.interrupt.status;
      case Smu.INTERRUPT_MASK:
        return this.interrupt.mask;
      case Smu.CAPACITY:
        return encodeCapacity({ tasks: TASK_COUNT, ports: PORT_COUNT, remoteNodes: this.nodes.capacity });
      case Smu.CONTROL_STATUS:
        return ((this.smu.get(offset) & ~RAM_INITIALIZED) | (this.ramIsUsable ? RAM_INITIALIZED : 0)) >>> 0;
      default:
        return this.smu.get(offset);
    }
  }

  writeSmu(offset: number, value: number): void {
    switch (offset) {
      case Smu.POST:
        this.post(value);
        break;
      case Smu.INTERRUPT_STATUS:
        this.interrupt.acknowledge(value);
        break;
      case Smu.INTERRUPT_MASK:
        this.interrupt.setMask(value);
        break;
      case Smu.COMPLETION_GET:
        this.smu.set(offset, value);
        if (this.outbox.congested) this.wake();
        break;
      case Smu.SOFT_RESET:
        if (value & SoftReset.CONTROLLER) this.reset();
        this.smu.set(offset, value);
        break;
      default:
        this.smu.set(offset, value);
    }
  }

  readScu(offset: number): number {
    // A driver may poll for the lock without ever letting time pass.
    if (offset === Scu.AFE_STATUS) return AFE_PLL_LOCKED;
    if (offset < Scu.TASK_SRAM) return this.scu.get(offset);
    const task = Math.floor((offset - Scu.TASK_SRAM) / TASK_CONTEXT_BYTES);
    return offset === bytesMovedRegister(task) ? (this.tasks.get(task)?.buffer.movedBytes ?? 0) : 0;
  }

  writeScu(offset: number, value: number): void {
    const before = this.scu.get(offset);
    this.scu.set(offset, value);
    if (offset === Scu.FRAME_GET) {
      this.frames.release(before, value);
      if (this.outbox.congested) this.wake();
    } else if (offset < Scu.FRAME_TABLE_LOW) {
      this.phys[Math.floor(offset / PHY_STRIDE)]?.registerWritten(offset % PHY_STRIDE, before, value);
      this.ports.registerWritten(offset);
      this.scheduler.portsChanged();
    }
  }

  /** Has the controller run once the current call has returned. */
  wake(): void {
    if (this.awake) return;
    this.awake = true;
    this.clock.defer(this.runLater);
  }

  /** Stops all work until the next reset, as the silicon does when one of its rules is broken. */
  hang(reason: string): void {
    if (this.lockUp !== undefined) return;
    this.lockUp = reason;
    this.log.write("problem", this.name, `locked up: ${reason}`);
  }

  /** Answers a posted command that makes no sense. */
  rejectPost(post: number, reason: string): void {
    this.log.write("problem", this.name, `ignored the posted command 0x${post.toString(16)}: ${reason}`);
    this.outbox.event(ScuEvent.BAD_COMMAND, postPort(post), postIndex(post));
  }

  private get heldInReset(): boolean {
    return this.smu.has(Smu.SOFT_RESET, SoftReset.CONTROLLER);
  }

  private get ramIsUsable(): boolean {
    return !this.heldInReset && !this.memoryIsBad;
  }

  private post(value: number): void {
    if (this.lockUp !== undefined || this.heldInReset) return;
    if (this.posts.length === MAX_WAITING_POSTS)
      this.hang(`more than ${MAX_WAITING_POSTS} commands were posted at once`);
    else this.posts.push(value);
    this.wake();
  }

  private run(): void {
    if (this.lockUp === undefined) {
      this.outbox.drain();
      for (let post = this.posts.shift(); post !== undefined; post = this.posts.shift()) this.execute(post);
      this.scheduler.run();
    }
    // The driver may post from inside its interrupt handler, which must wake the controller anew.
    this.awake = false;
    this.interrupt.endBatch();
  }

  private execute(post: number): void {
    const command = postCommand(post);
    if (command === Post.TASK) this.tasks.post(post);
    else if (command === Post.ABORT_TASK) this.tasks.abort(post);
    else this.nodes.post(post);
  }

  private reset(): void {
    this.smu.clear();
    this.scu.clear();
    this.posts.extract();
    for (const phy of this.phys) phy.reset();
    this.ports.reset();
    this.scheduler.reset();
    this.tasks.reset();
    this.nodes.reset();
    this.outbox.reset();
    this.interrupt.reset();
    this.lockUp = undefined;
  }
}
