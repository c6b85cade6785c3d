import { Fifo } from "@scil/sci-base";
import { encodeEventEntry, encodeFrameEntry } from "../abi/completion-entry.js";
import type { Controller } from "../controller/controller.js";
import type { CompletionQueue } from "./completion-queue.js";
import type { Frame, FrameQueue } from "./frame-queue.js";

/** A cable has no flow control for FISes, so this has room for every frame of the longest PIO read, twice over. */
const MAX_BACKLOG = 0x20000;

/** Everything on its way to the driver, in one order. What finds its ring full waits here, and stops new work. */
export class Outbox {
  private readonly backlog = new Fifo<number | Frame>();

  constructor(
    private readonly controller: Controller,
    private readonly completions: CompletionQueue,
    private readonly frames: FrameQueue,
  ) {}

  get congested(): boolean {
    return this.backlog.length > 0;
  }

  /** Sends a completion queue entry, or an unsolicited frame and its entry. */
  send(item: number | Frame): void {
    if (this.controller.lockUp !== undefined) return;
    this.controller.wake();
    if (!this.congested && this.deliver(item)) return;
    if (this.backlog.length < MAX_BACKLOG) this.backlog.push(item);
    else this.controller.hang(`the driver left more than ${MAX_BACKLOG} completions and frames waiting`);
  }

  event(event: number, phyOrPort: number, index: number): void {
    this.send(encodeEventEntry(event, phyOrPort, index));
  }

  drain(): void {
    const { backlog } = this;
    for (let item = backlog.first; item !== undefined && this.deliver(item); item = backlog.first) backlog.shift();
  }

  reset(): void {
    this.backlog.extract();
  }

  private deliver(item: number | Frame): boolean {
    if (!this.completions.hasRoom) return false;
    if (typeof item === "number") this.completions.put(item);
    else if (!this.frames.hasRoom) return false;
    else this.completions.put(encodeFrameEntry(this.frames.put(item), item.phy, item.node, item.damaged ?? false));
    return true;
  }
}
