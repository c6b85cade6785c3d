import type { TaskSetFunction } from "@scil/sas-wire";
import type { Link } from "../connection/link.js";
import { Limit } from "../limits.js";
import {
  ManagementFunction,
  ManagementResponse,
  managementResponse,
  referencedCmdSn,
  referencedTaskTag,
  requestCode,
} from "../pdu/control.js";
import type { Pdu } from "../pdu/header.js";
import type { TargetNexus } from "../target/nexus.js";
import type { Target } from "../target/target.js";
import type { TaskSet } from "../task/task-set.js";

const { COMPLETE, NO_SUCH_LUN, NO_SUCH_TASK, REJECTED } = ManagementResponse;

/**
 * Task management (RFC 7143, 11.5). Each function goes to the logical unit, and is answered when that has done it and
 * has given back the affected commands. The session's own aborted commands get no status.
 */
export class TaskManagement {
  private unanswered = 0;

  constructor(
    private readonly link: Link,
    private readonly tasks: TaskSet,
    private readonly target: Target,
    private readonly nexus: TargetNexus,
  ) {}

  receive(request: Pdu): void {
    const { taskTag } = request;
    const isColdReset = requestCode(request) === ManagementFunction.TARGET_COLD_RESET;
    const result = this.unanswered < Limit.taskManagementRequests ? this.perform(request) : REJECTED;
    if (typeof result === "number") {
      this.link.sender.send(managementResponse(taskTag, result));
      return;
    }
    this.unanswered++;
    void result
      .catch((error: unknown) => {
        this.link.report(error);
        return false;
      })
      .then((succeeded) => {
        this.unanswered--;
        this.link.sender.send(managementResponse(taskTag, succeeded ? COMPLETE : REJECTED));
        if (isColdReset && succeeded) for (const tasks of this.target.taskSets) tasks.disconnect();
      });
  }

  /** A response code, or whether the function succeeded in the end. */
  private perform(request: Pdu): number | Promise<boolean> {
    const { isForLunZero } = request;
    switch (requestCode(request)) {
      case ManagementFunction.ABORT_TASK:
        return isForLunZero ? this.abortTask(request) : NO_SUCH_LUN;
      case ManagementFunction.ABORT_TASK_SET:
        return isForLunZero ? this.abortTaskSet() : NO_SUCH_LUN;
      case ManagementFunction.CLEAR_TASK_SET:
        return isForLunZero ? this.manage("CLEAR_TASK_SET") : NO_SUCH_LUN;
      case ManagementFunction.LOGICAL_UNIT_RESET:
        return isForLunZero ? this.manage("LOGICAL_UNIT_RESET") : NO_SUCH_LUN;
      case ManagementFunction.TARGET_WARM_RESET:
        return this.clearUnit((done) => this.nexus.resetTarget(false, done));
      case ManagementFunction.TARGET_COLD_RESET:
        return this.clearUnit((done) => this.nexus.resetTarget(true, done));
      case ManagementFunction.TASK_REASSIGN:
        return ManagementResponse.REASSIGNMENT_NOT_SUPPORTED;
      default:
        return ManagementResponse.NOT_SUPPORTED;
    }
  }

  private abortTask(request: Pdu): number | Promise<boolean> {
    const ended = this.tasks.abort(referencedTaskTag(request));
    if (ended) return ended.then(() => true);
    return this.link.numbers.skip(referencedCmdSn(request), request) ? COMPLETE : NO_SUCH_TASK;
  }

  private async abortTaskSet(): Promise<boolean> {
    const drained = this.tasks.abandonAll();
    if (!(await new Promise<boolean>((done) => this.nexus.manage("ABORT_TASK_SET", done)))) return false;
    await drained;
    return true;
  }

  private manage(taskFunction: TaskSetFunction): Promise<boolean> {
    return this.clearUnit((done) => this.nexus.manage(taskFunction, done));
  }

  private async clearUnit(ask: (done: (succeeded: boolean) => void) => void): Promise<boolean> {
    void this.tasks.abandonAll();
    // A unit that has no task management lets its commands run to their end.
    const drained = Promise.all([...this.target.taskSets].map((tasks) => tasks.executingEnded()));
    if (!(await new Promise<boolean>(ask))) return false;
    await drained;
    return true;
  }
}
