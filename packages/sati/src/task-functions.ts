import { TaskFunction } from "@scil/sas-wire";

/**
 * What a task management function comes to on an ATA device, which can drop all of its commands but never some.
 * "none" needs no word with the device: whoever holds the queue knows the answer.
 */
export function translateTaskFunction(taskFunction: number): "none" | "soft-reset" | "hard-reset" | "unsupported" {
  switch (taskFunction) {
    case TaskFunction.QUERY_TASK:
      return "none";
    case TaskFunction.ABORT_TASK:
    case TaskFunction.ABORT_TASK_SET:
    case TaskFunction.CLEAR_TASK_SET:
    case TaskFunction.LOGICAL_UNIT_RESET:
      return "soft-reset";
    case TaskFunction.I_T_NEXUS_RESET:
      return "hard-reset";
    default:
      return "unsupported";
  }
}
