import { Smu } from "../abi/smu-registers.js";
import {
  TASK_CONTEXT_DWORDS,
  TaskWord,
  taskCommandDwords,
  taskPriority,
  taskProtocol,
  taskType,
  transferBytes,
} from "../abi/task-context.js";
import type { Controller } from "../controller/controller.js";
import type { HostMemory } from "../controller/host-memory.js";
import type { RemoteNode } from "../remote-node/remote-node.js";
import { TaskBuffer } from "./task-buffer.js";

/** One task context. There is one object for each index, used again by every command that is posted there. */
export class Task {
  state: "idle" | "queued" | "sent" = "idle";
  node: RemoteNode | undefined = undefined;
  port = 0;
  protocol = 0;
  priority = 0;
  type = 0;
  /** The SSP or NCQ tag, once the task is sent. */
  tag = 0;
  readonly buffer: TaskBuffer;
  private readonly memory: HostMemory;
  private tableHigh = 0;
  private tableLow = 0;

  constructor(
    private readonly controller: Controller,
    readonly index: number,
  ) {
    this.memory = controller.memory;
    this.buffer = new TaskBuffer(this.memory);
  }

  /** Finds the context in host memory, and returns its header. */
  locate(): number {
    this.tableHigh = this.controller.smu.get(Smu.TASK_TABLE_HIGH);
    this.tableLow = this.controller.smu.get(Smu.TASK_TABLE_LOW);
    return this.word(TaskWord.HEADER);
  }

  load(header: number, target: number): void {
    this.protocol = taskProtocol(header);
    this.priority = taskPriority(header);
    this.type = taskType(target);
    const lengthBytes = transferBytes(this.word(TaskWord.TRANSFER_BYTES));
    this.buffer.start(this.tableHigh, this.tableLow, this.index * TASK_CONTEXT_DWORDS + TaskWord.SGL, lengthBytes);
  }

  word(dword: number): number {
    return this.memory.read(this.tableHigh, this.tableLow, this.index * TASK_CONTEXT_DWORDS + dword);
  }

  commandBytes(): number {
    return taskCommandDwords(this.word(TaskWord.COMMAND_DWORDS)) * 4;
  }

  /** Fills a frame, from `start` to its end, with the dwords at the command address. `set` gives the byte order. */
  fetchCommand(frame: Uint8Array, start: number, set: (bytes: Uint8Array, at: number, value: number) => void): void {
    const high = this.word(TaskWord.COMMAND_HIGH);
    const low = this.word(TaskWord.COMMAND_LOW);
    for (let at = start, dword = 0; at < frame.length; at += 4) set(frame, at, this.memory.read(high, low, dword++));
  }
}
