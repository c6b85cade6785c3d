import type { Timer } from "@scil/sci-base";
import { Completion, suspensionAfter } from "../abi/completion-codes.js";
import { encodeTaskEntry } from "../abi/completion-entry.js";
import { postIndex, postPort } from "../abi/posted-command.js";
import { TaskProtocol, TaskWord, taskIsValid, taskNode, taskProtocol } from "../abi/task-context.js";
import type { Controller } from "../controller/controller.js";
import type { RemoteNode } from "../remote-node/remote-node.js";
import { Task } from "./task.js";

export const TASK_COUNT = 256;

/** Linux posts a node's aborts just before its invalidation, so that is how long an abort may wait for one. */
const INVALIDATION_GRACE_MS = 5;

/** The life of tasks: post, completion and abort. */
export class TaskTable {
  private readonly tasks: readonly Task[];
  /** Aborts that have broken the rule, unless their node's invalidation comes in time. */
  private readonly stuckAborts = new Map<Task, { readonly node: RemoteNode; readonly reason: string }>();
  private readonly graceTimer: Timer;
  /** Tasks that have been aborted, and whose driver is still to hear of it. */
  private readonly unanswered = new Set<Task>();
  private readonly answerTimer: Timer;

  constructor(private readonly controller: Controller) {
    this.tasks = Array.from({ length: TASK_COUNT }, (_, index) => new Task(controller, index));
    this.graceTimer = controller.clock.timer(() => {
      for (const { reason } of this.stuckAborts.values()) controller.hang(reason);
    });
    this.answerTimer = controller.clock.timer(() => {
      for (const task of this.unanswered) this.complete(task, Completion.ABORTED);
      this.unanswered.clear();
    });
  }

  get(index: number): Task | undefined {
    return this.tasks[index];
  }

  post(post: number): void {
    const task = this.tasks[postIndex(post)];
    if (task?.state !== "idle") {
      this.controller.rejectPost(post, task ? "that task is still running" : "there is no such task");
      return;
    }
    const header = task.locate();
    if (!taskIsValid(header) || taskProtocol(header) > TaskProtocol.STP) {
      this.controller.rejectPost(post, "the task context is not valid");
      return;
    }
    const target = task.word(TaskWord.TARGET);
    const node = this.controller.nodes.get(taskNode(target));
    task.load(header, target);
    task.port = postPort(post);
    if (!node || (!node.valid && node.pendingCommands === 0)) {
      this.complete(task, Completion.INVALID_NODE);
      return;
    }
    task.node = node;
    task.state = "queued";
    node.enqueue(task);
    this.controller.scheduler.consider(node);
  }

  /** Reports the end of a task, and then the suspension that such an end causes. */
  complete(task: Task, code: number): void {
    const { node } = task;
    this.release(task);
    const suspension = code === Completion.GOOD ? undefined : suspensionAfter(task.protocol, code);
    const eventFirst = suspension !== undefined && this.controller.timing.reorders();
    if (eventFirst) node?.suspend(suspension, "hardware");
    this.controller.outbox.send(encodeTaskEntry(code, task.port, task.index));
    if (suspension && !eventFirst) node?.suspend(suspension, "hardware");
  }

  /** An idle task's abort is answered too: to its driver, a raw frame's command lives on after the frame has gone. */
  abort(post: number): void {
    const task = this.tasks[postIndex(post)];
    if (!task) {
      this.controller.rejectPost(post, "there is no such task");
      return;
    }
    const { node } = task;
    task.port = postPort(post);
    if (!node?.valid || node.suspension === "TX_RX" || node.pendingInvalidations > 0) {
      node?.stp.taskAborted();
      this.answerAbort(task);
      return;
    }
    const reason =
      `task ${task.index} was aborted while remote node ${node.index} was ` +
      `${node.suspension ? "only TX-suspended" : "not suspended"}; ` +
      "a live task may be aborted only when its node is TX/RX-suspended or being invalidated";
    this.release(task);
    this.stuckAborts.set(task, { node, reason });
    if (!this.graceTimer.running) this.graceTimer.start(INVALIDATION_GRACE_MS);
  }

  invalidationPosted(node: RemoteNode): void {
    for (const [task, stuck] of this.stuckAborts) {
      if (stuck.node !== node) continue;
      this.stuckAborts.delete(task);
      this.complete(task, Completion.ABORTED);
    }
    if (this.stuckAborts.size === 0) this.graceTimer.stop();
  }

  reset(): void {
    for (const task of this.tasks) this.release(task);
    this.stuckAborts.clear();
    this.graceTimer.stop();
    this.unanswered.clear();
    this.answerTimer.stop();
  }

  private answerAbort(task: Task): void {
    const delayMs = this.controller.timing.abortMs();
    if (delayMs === 0) {
      this.complete(task, Completion.ABORTED);
      return;
    }
    this.release(task);
    this.unanswered.add(task);
    if (!this.answerTimer.running) this.answerTimer.start(delayMs);
  }

  private release(task: Task): void {
    if (task.state === "queued") task.node?.dequeue(task);
    else if (task.protocol === TaskProtocol.STP) task.node?.stp.forget(task);
    task.state = "idle";
    task.node = undefined;
  }
}
