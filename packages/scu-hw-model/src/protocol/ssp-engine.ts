import {
  type DataMover,
  getBe32,
  type SasAddress,
  SSP_RESPONSE_HEADER_BYTES,
  type SspInitiatorPort,
  type SspTargetPort,
  setBe32,
  sspResponseIsGood,
  type TransferResult,
} from "@scil/sas-wire";
import { Completion } from "../abi/completion-codes.js";
import {
  SasTaskType,
  SSP_RESPONSE_BUFFER_BYTES,
  sspTag,
  TaskFlag,
  TaskProtocol,
  TaskWord,
  taskOfSspTag,
} from "../abi/task-context.js";
import type { Controller } from "../controller/controller.js";
import type { RemoteNode } from "../remote-node/remote-node.js";
import type { Task } from "../task/task.js";
import { moveData } from "./data-phase.js";
import { sspResponseFrame } from "./frames.js";

/** The initiator's side of SSP for one remote node. A command runs to its end with no help from the driver. */
export class SspEngine implements SspInitiatorPort {
  readonly role = "ssp-initiator";
  private unit: Uint8Array | undefined = undefined;

  constructor(
    private readonly controller: Controller,
    private readonly node: RemoteNode,
  ) {}

  get address(): SasAddress {
    return this.controller.ports.address(this.node.port);
  }

  /** A TASK frame's task ends when the frame is acknowledged, and its response is an unsolicited frame. */
  send(task: Task, target: SspTargetPort): void {
    const unitBytes = task.commandBytes();
    if (this.unit?.length !== unitBytes) this.unit = new Uint8Array(unitBytes);
    const { unit } = this;
    task.fetchCommand(unit, 0, setBe32);
    task.tag = sspTag(task.word(TaskWord.TAG));
    const raw = task.type === SasTaskType.RAW_FRAME;
    const receipt = raw ? target.receiveTask(task.tag, unit, this) : target.receiveCommand(task.tag, unit, this);
    if (task.state !== "sent") return;
    const { tasks } = this.controller;
    if (receipt === "nak") tasks.complete(task, Completion.COMMAND_NAK);
    else if (receipt === "silence") tasks.complete(task, Completion.ACK_NAK_TIMEOUT);
    else if (raw) tasks.complete(task, Completion.GOOD);
  }

  dataIn(tag: number, offset: number, lengthBytes: number, mover: DataMover): TransferResult {
    if (!this.node.receives) return "retry";
    const task = this.find(tag);
    if (!task) return "refused";
    if (task.type !== SasTaskType.READ) return this.endPhase(task, Completion.UNEXPECTED_DATA);
    return this.endPhase(task, moveData(task.buffer, "in", offset, lengthBytes, mover));
  }

  dataOut(tag: number, offset: number, lengthBytes: number, mover: DataMover): TransferResult {
    if (!this.node.receives || this.node.suspension) return "retry";
    const task = this.find(tag);
    if (!task) return "refused";
    if (task.type !== SasTaskType.WRITE) return this.endPhase(task, Completion.UNEXPECTED_XFER_RDY);
    const code = moveData(task.buffer, "out", offset, lengthBytes, mover);
    return this.endPhase(task, code === Completion.EXCESS_DATA ? Completion.XFER_RDY_TOO_LONG : code);
  }

  receiveResponse(tag: number, unit: Uint8Array): void {
    const { tasks, outbox } = this.controller;
    const task = this.find(tag);
    if (task && task.type !== SasTaskType.RAW_FRAME) {
      const code = judge(task, unit);
      if (code !== Completion.GOOD || !(task.word(TaskWord.FLAGS) & TaskFlag.SKIP_GOOD_RESPONSE))
        this.store(task, unit);
      tasks.complete(task, code);
      return;
    }
    // An answer that comes before the target's call has returned shows that the frame was acknowledged.
    if (task) tasks.complete(task, Completion.GOOD);
    outbox.send(sspResponseFrame(this.node.phy, this.node.index, tag, unit));
  }

  receiveCorruptFrame(tag: number): void {
    const task = this.find(tag);
    if (task) this.controller.tasks.complete(task, Completion.LINK_PROTOCOL_ERROR);
  }

  private find(tag: number): Task | undefined {
    const task = this.controller.tasks.get(taskOfSspTag(tag));
    const ours = task?.state === "sent" && task.node === this.node && task.protocol === TaskProtocol.SSP;
    return ours && task.tag === tag ? task : undefined;
  }

  private endPhase(task: Task, code: number): TransferResult {
    if (code === Completion.GOOD) return "done";
    this.controller.tasks.complete(task, code);
    return "refused";
  }

  private store(task: Task, unit: Uint8Array): void {
    const high = task.word(TaskWord.RESPONSE_HIGH);
    const low = task.word(TaskWord.RESPONSE_LOW);
    const end = Math.min(Math.max(unit.length, SSP_RESPONSE_HEADER_BYTES), SSP_RESPONSE_BUFFER_BYTES);
    for (let at = 0; at < end; at += 4) this.controller.memory.write(high, low, at / 4, getBe32(unit, at));
  }
}

function judge(task: Task, response: Uint8Array): number {
  if (response.length < SSP_RESPONSE_HEADER_BYTES) return Completion.RESPONSE_LENGTH_ERROR;
  if (!sspResponseIsGood(response)) return Completion.CHECK_RESPONSE;
  return task.buffer.complete ? Completion.GOOD : Completion.EARLY_RESPONSE;
}
