import {
  AFE_PLL_LOCKED,
  decodeCapacity,
  encodeTaskAssignment,
  Interrupt,
  NO_REMOTE_NODE,
  NODE_CONTEXT_BYTES,
  RAM_INITIALIZED,
  SchedulerControl,
  Scu,
  Smu,
  SoftReset,
  TASK_CONTEXT_BYTES,
} from "@scil/scu-hw-model/abi";
import type { Platform } from "../platform.js";
import { CompletionQueue } from "./completion-queue.js";
import { FrameQueue } from "./frame-queue.js";
import type { CompletionHandler } from "./notifications.js";
import { Registers } from "./registers.js";
import { allocateTable, type SharedTable } from "./shared-table.js";
import { UNIT_BYTES } from "./task-context.js";

const MAX_TASKS = 256;
const MAX_POLLS = 100;

/** Brings one controller's silicon through reset, and owns the tables that it reads. */
export class ControllerHardware {
  readonly registers: Registers;
  readonly tasks: SharedTable;
  /** For each task, room for its command and its response. */
  readonly units: SharedTable;
  /** Sized by the capacity register, and so empty until the first initialization. */
  nodes: SharedTable;
  taskCount = 0;
  nodeCount = 0;
  private readonly frames: FrameQueue;
  private readonly completions: CompletionQueue;

  constructor(
    private readonly platform: Platform,
    index: number,
  ) {
    const { memory } = platform;
    this.registers = new Registers(platform.registers, index);
    this.tasks = allocateTable(memory, MAX_TASKS * TASK_CONTEXT_BYTES);
    this.units = allocateTable(memory, MAX_TASKS * UNIT_BYTES);
    this.nodes = allocateTable(memory, 0);
    this.frames = new FrameQueue(this.registers, memory);
    this.completions = new CompletionQueue(this.registers, memory, this.frames);
  }

  /** Leaves the silicon held in reset. */
  reset(): void {
    const { registers } = this;
    this.disableInterrupts();
    registers.writeSmu(Smu.SOFT_RESET, SoftReset.ALL);
    registers.writeSmu(Smu.COMPLETION_GET, 0);
    registers.writeScu(Scu.FRAME_GET, 0);
    registers.writeSmu(Smu.INTERRUPT_STATUS, Interrupt.ALL);
    this.completions.stop();
  }

  /** Takes the silicon out of reset and shows it the tables. Returns false if it does not come alive. */
  initialize(): boolean {
    const { registers } = this;
    if (!poll(() => registers.readScu(Scu.AFE_STATUS), AFE_PLL_LOCKED)) return false;
    registers.writeSmu(Smu.SOFT_RESET, SoftReset.NONE);
    if (!poll(() => registers.readSmu(Smu.CONTROL_STATUS), RAM_INITIALIZED)) return false;
    const capacity = decodeCapacity(registers.readSmu(Smu.CAPACITY));
    this.taskCount = Math.min(capacity.tasks, MAX_TASKS);
    this.nodeCount = Math.min(capacity.remoteNodes, NO_REMOTE_NODE);
    const nodeBytes = this.nodeCount * NODE_CONTEXT_BYTES;
    if (this.nodes.bytes.length < nodeBytes) this.nodes = allocateTable(this.platform.memory, nodeBytes);
    registers.writeSmu(Smu.TASK_TABLE_LOW, this.tasks.low);
    registers.writeSmu(Smu.TASK_TABLE_HIGH, this.tasks.high);
    registers.writeSmu(Smu.NODE_TABLE_LOW, this.nodes.low);
    registers.writeSmu(Smu.NODE_TABLE_HIGH, this.nodes.high);
    return true;
  }

  start(): void {
    const { registers } = this;
    registers.changeScu(Scu.SCHEDULER_CONTROL, SchedulerControl.ENABLE | SchedulerControl.EVENT_TIMERS);
    registers.writeSmu(Smu.TASK_ASSIGNMENT, encodeTaskAssignment(this.taskCount));
    this.completions.start();
    this.frames.start();
    // The silicon already raises one interrupt for a batch of work, so coalescing would only add delay.
    registers.writeSmu(Smu.COALESCING, 0);
    registers.writeSmu(Smu.INTERRUPT_MASK, 0);
  }

  disableInterrupts(): void {
    this.registers.writeSmu(Smu.INTERRUPT_MASK, 0xffffffff);
  }

  /** Returns false if the queue was empty. */
  drainCompletions(handler: CompletionHandler): boolean {
    // Cleared first, so that an entry which lands during the pass raises the interrupt again.
    this.registers.writeSmu(Smu.INTERRUPT_STATUS, Interrupt.ALL);
    return this.completions.drain(handler);
  }
}

function poll(read: () => number, bits: number): boolean {
  for (let attempt = 0; attempt < MAX_POLLS; attempt++) {
    if ((read() & bits) === bits) return true;
  }
  return false;
}
