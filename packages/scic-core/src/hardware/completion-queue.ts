import {
  decodeSpeedEvent,
  EMPTY_ENTRY,
  EntryType,
  EventType,
  encodeCompletionControl,
  encodeCompletionGet,
  entryCompletion,
  entryCycle,
  entryEvent,
  entryIndex,
  entryPhy,
  entryType,
  eventType,
  ScuEvent,
  Smu,
} from "@scil/scu-hw-model/abi";
import type { DmaAllocator } from "../platform.js";
import type { FrameQueue } from "./frame-queue.js";
import type { CompletionHandler, LinkEvent, NodeEvent } from "./notifications.js";
import type { Registers } from "./registers.js";
import { allocateTable, type SharedTable } from "./shared-table.js";

const ENTRIES = 1024;
const EVENTS = 128;

const LINK_EVENTS = new Map<number, Exclude<LinkEvent["kind"], "speed">>([
  [ScuEvent.SAS_PHY_DETECTED, "sasDetected"],
  [ScuEvent.SATA_SPINUP_HOLD, "sataHeld"],
  [ScuEvent.SATA_PHY_DETECTED, "sataDetected"],
  [ScuEvent.LINK_FAILURE, "linkFailed"],
  [ScuEvent.IDENTIFY_TIMEOUT, "linkFailed"],
  [ScuEvent.HARD_RESET_RECEIVED, "linkFailed"],
  [ScuEvent.HARD_RESET_SENT, "hardResetSent"],
  [ScuEvent.BROADCAST_CHANGE, "broadcast"],
]);

const NODE_EVENTS = new Map<number, NodeEvent | "nexusLost">([
  [ScuEvent.NODE_POSTED, "posted"],
  [ScuEvent.NODE_RESUMED, "resumed"],
  [ScuEvent.NODE_INVALIDATED, "invalidated"],
  [ScuEvent.NEXUS_TIMEOUT, "nexusLost"],
]);

const FATAL_EVENT_TYPES: readonly number[] = [
  EventType.SMU_ERROR,
  EventType.BAD_COMMAND,
  EventType.POST_QUEUE_ERROR,
  EventType.FATAL_MEMORY_ERROR,
];

/** The ring in which the silicon reports completions, frames and events, in the order they happened. */
export class CompletionQueue {
  private readonly ring: SharedTable;
  private running = false;
  /** Entries taken, over two laps: the lap is the cycle that a new entry has. */
  private taken = 0;
  private eventsTaken = 0;

  constructor(
    private readonly registers: Registers,
    memory: DmaAllocator,
    private readonly frames: FrameQueue,
  ) {
    this.ring = allocateTable(memory, ENTRIES * 4);
  }

  start(): void {
    const { registers, ring } = this;
    ring.words.fill(EMPTY_ENTRY);
    this.taken = 0;
    this.eventsTaken = 0;
    this.running = true;
    registers.writeSmu(Smu.COMPLETION_QUEUE_LOW, ring.low);
    registers.writeSmu(Smu.COMPLETION_QUEUE_HIGH, ring.high);
    registers.writeSmu(Smu.COMPLETION_CONTROL, encodeCompletionControl(ENTRIES, EVENTS));
    registers.writeSmu(Smu.COMPLETION_PUT, 0);
    this.writeGetPointer();
  }

  stop(): void {
    this.running = false;
  }

  drain(handler: CompletionHandler): boolean {
    let found = false;
    while (this.running) {
      const entry = this.ring.words[this.taken % ENTRIES] ?? 0;
      if (entryCycle(entry) !== (this.taken < ENTRIES ? 0 : 1)) break;
      this.taken = (this.taken + 1) % (2 * ENTRIES);
      found = true;
      if (entryType(entry) === EntryType.TASK) handler.taskCompleted(entryIndex(entry), entryCompletion(entry));
      else this.dispatchOther(entry, handler);
    }
    if (found && this.running) this.writeGetPointer();
    return found;
  }

  private dispatchOther(entry: number, handler: CompletionHandler): void {
    const type = entryType(entry);
    if (type === EntryType.NOTIFY) this.eventsTaken = (this.eventsTaken + 1) % (2 * EVENTS);
    if (type === EntryType.FRAME) handler.frameReceived(this.frames.take(entry));
    else if (type === EntryType.EVENT || type === EntryType.NOTIFY) dispatchEvent(entry, handler);
  }

  private writeGetPointer(): void {
    const { taken, eventsTaken } = this;
    this.registers.writeSmu(
      Smu.COMPLETION_GET,
      encodeCompletionGet(taken % ENTRIES, taken < ENTRIES ? 0 : 1, eventsTaken % EVENTS, eventsTaken < EVENTS ? 0 : 1),
    );
  }
}

function dispatchEvent(entry: number, handler: CompletionHandler): void {
  const event = entryEvent(entry);
  const type = eventType(event);
  const kind = LINK_EVENTS.get(event);
  const speed = decodeSpeedEvent(event);
  const nodeEvent = NODE_EVENTS.get(event);
  if (kind) handler.linkEvent(entryPhy(entry), { kind });
  else if (speed) handler.linkEvent(entryPhy(entry), { kind: "speed", ...speed });
  else if (nodeEvent) handler.nodeEvent(entryIndex(entry), nodeEvent);
  else if (type === EventType.SUSPENDED_TX) handler.nodeEvent(entryIndex(entry), "TX");
  else if (type === EventType.SUSPENDED_TX_RX) handler.nodeEvent(entryIndex(entry), "TX_RX");
  else if (FATAL_EVENT_TYPES.includes(type)) handler.fail(`the silicon reports fatal event ${event.toString(16)}h`);
}
