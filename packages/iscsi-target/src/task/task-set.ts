import { type ScsiOutcome, Sense } from "@scil/sas-wire";
import { capacityFor } from "../connection/buffer-pool.js";
import type { Link } from "../connection/link.js";
import { Limit } from "../limits.js";
import type { SessionParameters } from "../login/keys.js";
import type { Pdu } from "../pdu/header.js";
import { ProtocolError } from "../pdu/protocol-error.js";
import { TaskAttribute } from "../pdu/scsi.js";
import type { TargetNexus } from "../target/nexus.js";
import { noUnit } from "../target/no-unit.js";
import { asScsiStatus, failure } from "../target/outcomes.js";
import { asksForBlockLimits, NO_BLOCK_SIZE, type Target } from "../target/target.js";
import { Responder } from "./responder.js";
import { Task } from "./task.js";
import { blockDirection } from "./transfer.js";

/**
 * The SCSI commands of one session. They start in order of arrival, each when there is buffer space for it and its task
 * attribute allows. Waiting never stops the socket being read, since a started write may need data from further on.
 */
export class TaskSet {
  private readonly byTag = new Map<number, Task>();
  private readonly waiting: Task[] = [];
  private readonly free: Task[] = [];
  private readonly responder: Responder;
  private immediateCount = 0;
  private startedCount = 0;
  private startedOrderedCount = 0;
  private reservedBytes = 0;
  private isLearningBlockSize = false;

  constructor(
    private readonly link: Link,
    private readonly parameters: SessionParameters,
    private readonly target: Target,
    private readonly nexus: TargetNexus,
  ) {
    this.responder = new Responder(link, parameters);
  }

  /** The command window has already bounded all but immediate commands. */
  hasRoomFor(command: Pdu): boolean {
    return !command.isImmediate || this.immediateCount < Limit.immediateCommands;
  }

  receiveCommand(command: Pdu): void {
    if (this.byTag.has(command.taskTag)) throw new ProtocolError("reused the tag of an unfinished command");
    const task = this.free.pop() ?? new Task(this.link.pool, this.executed);
    task.begin(command, this.parameters);
    this.byTag.set(task.tag, task);
    if (task.isImmediate) this.immediateCount++;
    else this.link.numbers.holdSlot();
    if (task.attribute === TaskAttribute.HEAD_OF_QUEUE) this.waiting.unshift(task);
    else this.waiting.push(task);
    this.startWaiting();
  }

  receiveData(dataOut: Pdu, isDamaged: boolean): void {
    // Data may still be on its way for a command that was aborted, rejected or outside the window.
    const task = this.byTag.get(dataOut.taskTag);
    if (!task) return;
    task.receiveData(dataOut, isDamaged);
    if (task.state !== "receiving") return;
    this.advance(task);
    this.startWaiting();
  }

  startWaiting(): void {
    for (let task = this.waiting[0]; task && this.plan(task) && this.mayStart(task); task = this.waiting[0]) {
      this.waiting.shift();
      task.state = "receiving";
      task.reservedBytes = capacityFor(task.transfer.lengthBytes);
      this.reservedBytes += task.reservedBytes;
      this.startedCount++;
      if (task.attribute === TaskAttribute.ORDERED) this.startedOrderedCount++;
      this.advance(task);
    }
  }

  /** Resolves when the command is gone; undefined if there is none with this tag. */
  abort(tag: number): Promise<void> | undefined {
    const task = this.byTag.get(tag);
    if (!task) return undefined;
    const isInUnit = task.state === "executing" && task.isForLunZero;
    const ended = this.abandon(task);
    if (isInUnit) this.nexus.abort(task);
    this.startWaiting();
    return ended;
  }

  /** Drops every command without telling the logical unit. Resolves when those inside it have ended. */
  abandonAll(): Promise<unknown> {
    return Promise.all([...this.byTag.values()].map((task) => this.abandon(task)));
  }

  /** Resolves when the commands that are now inside the logical unit have ended. */
  executingEnded(): Promise<unknown> {
    const executing = [...this.byTag.values()].filter((task) => task.state === "executing");
    return Promise.all(executing.map((task) => task.whenEnded()));
  }

  disconnect(): void {
    this.link.close();
  }

  /** Works out the task's transfer. False while that needs a block size which is being fetched. */
  private plan(task: Task): boolean {
    if (task.isPlanned) return true;
    const { blockSize } = this.target;
    if (blockSize === undefined && task.isForLunZero && needsBlockSize(task.cdb)) {
      if (!this.isLearningBlockSize) void this.learnBlockSize();
      return false;
    }
    this.planWith(task, blockSize);
    return true;
  }

  private planWith(task: Task, blockSize = NO_BLOCK_SIZE): void {
    task.isPlanned = true;
    task.refusal ??= task.transfer.plan(task.cdb, task.isForLunZero ? blockSize : NO_BLOCK_SIZE);
  }

  private async learnBlockSize(): Promise<void> {
    this.isLearningBlockSize = true;
    await this.target.learnBlockSize().catch((error: unknown) => this.link.report(error));
    this.isLearningBlockSize = false;
    // With no answer the commands go on as the initiator sized them, and the unit tells it what is wrong.
    for (const task of this.waiting) if (!task.isPlanned) this.planWith(task, this.target.blockSize);
    this.startWaiting();
  }

  private mayStart(task: Task): boolean {
    const heldBytes = this.reservedBytes + this.link.sender.unsentBytes;
    if (heldBytes + capacityFor(task.transfer.lengthBytes) > Limit.sessionBufferBytes) return false;
    if (task.attribute === TaskAttribute.HEAD_OF_QUEUE) return true;
    return (task.attribute === TaskAttribute.ORDERED ? this.startedCount : this.startedOrderedCount) === 0;
  }

  /** Takes a started task's next step. Even a refusal waits for the end of a burst (RFC 7143, 11.4.2). */
  private advance(task: Task): void {
    const { dataOut, transfer, refusal } = task;
    if (dataOut.isOpen) return;
    if (refusal) this.finish(task, failure(refusal));
    else if (transfer.direction === "out" && dataOut.receivedBytes < transfer.lengthBytes) this.responder.solicit(task);
    else this.execute(task);
  }

  private execute(task: Task): void {
    task.prepare();
    task.state = "executing";
    try {
      (task.isForLunZero ? this.nexus : noUnit).submit(task);
    } catch (error) {
      this.finish(task, failure(Sense.INTERNAL_TARGET_FAILURE));
      this.link.report(error);
    }
  }

  private readonly executed = (task: Task, outcome: ScsiOutcome): void => {
    this.target.review(task, outcome);
    this.finish(task, asScsiStatus(outcome));
    this.startWaiting();
  };

  private abandon(task: Task): Promise<void> {
    const ended = task.whenEnded();
    task.isAborted = true;
    if (task.state !== "executing") this.finish(task, undefined);
    return ended;
  }

  private finish(task: Task, outcome: ScsiOutcome | undefined): void {
    this.byTag.delete(task.tag);
    // The slot is released first, so that the response itself reopens the window.
    if (task.isImmediate) this.immediateCount--;
    else this.link.numbers.releaseSlot();
    if (task.state === "waiting") {
      this.waiting.splice(this.waiting.indexOf(task), 1);
    } else {
      this.reservedBytes -= task.reservedBytes;
      this.startedCount--;
      if (task.attribute === TaskAttribute.ORDERED) this.startedOrderedCount--;
    }
    if (outcome && !task.isAborted) this.responder.respond(task, outcome);
    task.end();
    this.free.push(task);
  }
}

function needsBlockSize(cdb: Uint8Array): boolean {
  return blockDirection(cdb) !== "none" || asksForBlockLimits(cdb);
}
