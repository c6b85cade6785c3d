/** Byte offsets in SMU_BAR. A bus address is two registers, the low half first. */
export const Smu = {
  POST: 0x00,
  INTERRUPT_STATUS: 0x10,
  INTERRUPT_MASK: 0x14,
  COALESCING: 0x18,
  TASK_TABLE_LOW: 0x20,
  TASK_TABLE_HIGH: 0x24,
  COMPLETION_QUEUE_LOW: 0x30,
  COMPLETION_QUEUE_HIGH: 0x34,
  COMPLETION_PUT: 0x40,
  COMPLETION_GET: 0x44,
  COMPLETION_CONTROL: 0x48,
  NODE_TABLE_LOW: 0x80,
  NODE_TABLE_HIGH: 0x84,
  CAPACITY: 0x90,
  CONTROL_STATUS: 0x98,
  SOFT_RESET: 0x9c,
  TASK_ASSIGNMENT: 0x400,
} as const;

/** Bits of INTERRUPT_STATUS (write one to clear) and INTERRUPT_MASK (one masks). */
export const Interrupt = { COMPLETION: 0x80000000, ALL: 0x80000003 } as const;

/** Values of SOFT_RESET. The controller stays in reset until NONE is written. */
export const SoftReset = { NONE: 0, CONTROLLER: 0x00400000, ALL: 0xffffffff } as const;

/** The bits of CONTROL_STATUS that are set once the context and scheduler RAMs are usable. */
export const RAM_INITIALIZED = 0x00030000;

/** How many contexts and ports the silicon has. */
export interface Capacity {
  readonly tasks: number;
  readonly ports: number;
  readonly remoteNodes: number;
}

/** The value of CAPACITY. */
export function encodeCapacity({ tasks, ports, remoteNodes }: Capacity): number {
  return (tasks - 1) | ((ports - 1) << 12) | ((remoteNodes - 1) << 15);
}

/** Reads CAPACITY. */
export function decodeCapacity(value: number): Capacity {
  return { tasks: (value & 0xfff) + 1, ports: ((value >>> 12) & 0x7) + 1, remoteNodes: ((value >>> 15) & 0xfff) + 1 };
}

/** The value of TASK_ASSIGNMENT that gives this PCI function the first `tasks` contexts. */
export function encodeTaskAssignment(tasks: number): number {
  return (0x80000000 | ((tasks - 1) << 16)) >>> 0;
}

/** The value of COMPLETION_CONTROL. */
export function encodeCompletionControl(entries: number, events: number): number {
  return (entries - 1) | ((events - 1) << 16);
}

/** The length of the ring that COMPLETION_CONTROL describes. */
export function completionQueueEntries(control: number): number {
  return (control & 0x3fff) + 1;
}

/** The value of COMPLETION_PUT. A cycle is 0 on the first lap, and flips at each wrap. */
export function encodeCompletionPut(index: number, cycle: number): number {
  return index | (cycle << 15);
}

/** The value of COMPLETION_GET, with the queue enabled. Only NOTIFY entries step the event pointer. */
export function encodeCompletionGet(index: number, cycle: number, eventIndex = 0, eventCycle = 0): number {
  return (0xc0000000 | index | (cycle << 15) | (eventIndex << 16) | (eventCycle << 26)) >>> 0;
}

/** The index in COMPLETION_GET or COMPLETION_PUT. */
export function completionPointerIndex(pointer: number): number {
  return pointer & 0x3fff;
}

/** The cycle in COMPLETION_GET or COMPLETION_PUT. */
export function completionPointerCycle(pointer: number): number {
  return (pointer >>> 15) & 1;
}

/** Whether COMPLETION_GET lets the controller write entries. */
export function completionQueueEnabled(get: number): boolean {
  return (get & 0x40000000) !== 0;
}

const MICROSECOND_CODE = 7;
const LONGEST_CODE = 28;

/** The value of COALESCING: interrupt after `count` entries or about `timeoutUs`. Zeroes turn it off. */
export function encodeCoalescing(count: number, timeoutUs: number): number {
  const code = MICROSECOND_CODE + Math.round(Math.log2(Math.max(timeoutUs, 1)));
  return (count << 8) | (timeoutUs === 0 ? 0 : Math.min(code, LONGEST_CODE));
}

/** The number of entries that raises the interrupt. */
export function coalescingCount(value: number): number {
  return (value >>> 8) & 0xff;
}

/** How long fewer entries than that wait, or 0 if the timer is off. */
export function coalescingTimeoutUs(value: number): number {
  const code = value & 0x1f;
  return code === 0 ? 0 : 2 ** (code - MICROSECOND_CODE);
}
