import type { Sender } from "../connection/sender.js";
import { Limit } from "../limits.js";
import {
  ManagementFunction,
  ManagementResponse,
  managementResponse,
  referencedTaskTag,
  requestCode,
} from "../pdu/control.js";
import type { Pdu } from "../pdu/header.js";
import type { Target } from "../target/target.js";
import type { TaskSet } from "../task/task-set.js";

/**
 * Task management (RFC 7143, 11.5). A logical unit cannot be told to abort, so an aborted command that has reached it
 * runs to its end, unanswered, and the function completes after that. Other sessions' commands end normally.
 */
export class TaskManagement {
  private unanswered = 0;

  constructor(
    private readonly sender: Sender,
    private readonly tasks: TaskSet,
    private readonly target: Target,
  ) {}

  receive(request: Pdu): void {
    const { taskTag } = request;
    const result = this.unanswered < Limit.taskManagementRequests ? this.perform(request) : ManagementResponse.REJECTED;
    if (typeof result === "number") {
      this.sender.send(managementResponse(taskTag, result));
      return;
    }
    this.unanswered++;
    void result.then(() => {
      this.unanswered--;
      this.sender.send(managementResponse(taskTag, ManagementResponse.COMPLETE));
    });
  }

  /** A response code, or the wait for the affected commands. */
  private perform(request: Pdu): number | Promise<unknown> {
    const { NO_SUCH_LUN, NO_SUCH_TASK } = ManagementResponse;
    switch (requestCode(request)) {
      case ManagementFunction.ABORT_TASK:
        return request.isForLunZero ? (this.tasks.abort(referencedTaskTag(request)) ?? NO_SUCH_TASK) : NO_SUCH_LUN;
      case ManagementFunction.ABORT_TASK_SET:
        return request.isForLunZero ? this.tasks.abortAll() : NO_SUCH_LUN;
      case ManagementFunction.CLEAR_TASK_SET:
      case ManagementFunction.LOGICAL_UNIT_RESET:
        return request.isForLunZero ? this.clearUnit() : NO_SUCH_LUN;
      case ManagementFunction.TARGET_WARM_RESET:
        return this.clearUnit();
      case ManagementFunction.TASK_REASSIGN:
        return ManagementResponse.REASSIGNMENT_NOT_SUPPORTED;
      default:
        return ManagementResponse.NOT_SUPPORTED;
    }
  }

  private clearUnit(): Promise<unknown> {
    const sets = [...this.target.taskSets];
    return Promise.all(sets.map((tasks) => (tasks === this.tasks ? this.tasks.abortAll() : tasks.executingEnded())));
  }
}
