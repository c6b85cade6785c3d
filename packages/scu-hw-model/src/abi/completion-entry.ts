/** The dwords of the completion queue. The encoders leave the cycle bit clear. */

/** What an entry reports. EVENT and NOTIFY have one layout. */
export const EntryType = { TASK: 0, DMA: 1, FRAME: 2, EVENT: 3, NOTIFY: 4 } as const;

/** What the driver fills a new ring with: the first lap's entries have a cycle of 0. */
export const EMPTY_ENTRY = 0x80000000;

/** An entry is new when this equals the cycle of the get pointer. */
export function entryCycle(entry: number): number {
  return entry >>> 31;
}

/** The entry as it is written on a lap with this cycle. */
export function withCycle(entry: number, cycle: number): number {
  return (entry | (cycle << 31)) >>> 0;
}

/** One of EntryType. */
export function entryType(entry: number): number {
  return (entry >>> 28) & 0x7;
}

/** The task of a completion, or the remote node of a frame or an event. */
export function entryIndex(entry: number): number {
  return entry & 0xfff;
}

/** The phy of a frame or a link event; otherwise the port. */
export function entryPhy(entry: number): number {
  return (entry >>> 12) & 0x7;
}

/** A TASK entry. */
export function encodeTaskEntry(code: number, port: number, task: number): number {
  return (code << 22) | (port << 12) | task;
}

/** One of Completion. */
export function entryCompletion(entry: number): number {
  return (entry >>> 22) & 0x3f;
}

/** An EVENT entry. */
export function encodeEventEntry(event: number, phyOrPort: number, index: number): number {
  return (EntryType.EVENT << 28) | ((event >>> 8) << 24) | ((event & 0x3f) << 18) | (phyOrPort << 12) | index;
}

/** One of ScuEvent. */
export function entryEvent(entry: number): number {
  return (((entry >>> 24) & 0xf) << 8) | ((entry >>> 18) & 0x3f);
}

const FRAME_ERROR = 0x8000;

/** A FRAME entry. */
export function encodeFrameEntry(frame: number, phy: number, node: number, damaged: boolean): number {
  return (EntryType.FRAME << 28) | (frame << 16) | (damaged ? FRAME_ERROR : 0) | (phy << 12) | node;
}

/** The slot of the unsolicited frame. */
export function entryFrame(entry: number): number {
  return (entry >>> 16) & 0xfff;
}

/** Whether the frame arrived damaged, so that it can only be released. */
export function entryFrameIsDamaged(entry: number): boolean {
  return (entry & FRAME_ERROR) !== 0;
}
