import { type SmpTargetPort, setBe32 } from "@scil/sas-wire";
import { Completion } from "../abi/completion-codes.js";
import { TaskWord } from "../abi/task-context.js";
import { FRAME_BUFFER_BYTES } from "../abi/unsolicited-frame.js";
import type { Controller } from "../controller/controller.js";
import type { RemoteNode } from "../remote-node/remote-node.js";
import type { Task } from "../task/task.js";
import { smpResponseFrame } from "./frames.js";

const HEADER_BYTES = 4;
const RESPONSE_FRAME_TYPE = 0x41;

/** Sends an SMP request. Its response reaches the driver as an unsolicited frame, ahead of the completion. */
export function exchangeSmp(controller: Controller, node: RemoteNode, task: Task, target: SmpTargetPort): void {
  const request = new Uint8Array(HEADER_BYTES + task.commandBytes());
  setBe32(request, 0, task.word(TaskWord.FRAME_HEAD));
  task.fetchCommand(request, HEADER_BYTES, setBe32);
  const response = target.exchange(request);
  const code = judge(response);
  if (response && code === Completion.GOOD) controller.outbox.send(smpResponseFrame(node.phy, node.index, response));
  controller.tasks.complete(task, code);
}

function judge(response: Uint8Array | undefined): number {
  if (!response) return Completion.SMP_RESPONSE_TIMEOUT;
  if (response.length < HEADER_BYTES || response.length > HEADER_BYTES + FRAME_BUFFER_BYTES) {
    return Completion.SMP_RECEIVE_ERROR;
  }
  return response[0] === RESPONSE_FRAME_TYPE ? Completion.GOOD : Completion.SMP_FRAME_TYPE_ERROR;
}
