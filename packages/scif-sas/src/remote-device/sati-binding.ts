import { setNcqTag } from "@scil/sas-wire";
import { Translator } from "@scil/sati";
import { Fifo } from "@scil/sci-base";
import { MAX_TRANSFER_BYTES } from "@scil/scic-core";
import type { IoRequest } from "../request/io-request.js";
import type { RemoteDevice } from "./remote-device.js";

const MAX_NCQ_DEPTH = 32;

/**
 * Feeds a SATA device the ATA commands that SATI makes, in order, as its rules allow: many queued commands, or one
 * other. No more can wait here than the controller has I/O requests.
 */
export class SatiBinding {
  readonly translator: Translator;
  /** Queued commands that an NCQ error cut short. Their fate is in the device's error log. */
  readonly interrupted: IoRequest[] = [];
  private readonly waiting = new Fifo<IoRequest>();
  private busyTags = 0;

  constructor(private readonly device: RemoteDevice) {
    this.translator = new Translator({ ...device.controller.user.quirks, maxTransferBytes: MAX_TRANSFER_BYTES });
  }

  issue(request: IoRequest): void {
    if (this.waiting.length > 0 || !this.send(request)) this.waiting.push(request);
  }

  /** Puts a request ahead of those that came after it. */
  issueFirst(request: IoRequest): void {
    this.waiting.unshift(request);
  }

  issueWaiting(): void {
    for (let next = this.waiting.first; next !== undefined && this.send(next); next = this.waiting.first) {
      this.waiting.shift();
    }
  }

  releaseTag(tag: number): void {
    this.busyTags &= ~(1 << tag);
  }

  terminateWaiting(): void {
    for (const request of [...this.interrupted.splice(0), ...this.waiting.extract()]) request.end("TERMINATED");
  }

  private send(request: IoRequest): boolean {
    if (this.device.machine.subState !== "OPERATIONAL") return false;
    const { command } = request.translation;
    if (command.protocol !== "ncq") return request.sendAta(-1);
    const lowestFree = ~this.busyTags & (this.busyTags + 1);
    const tag = lowestFree === 0 ? MAX_NCQ_DEPTH : 31 - Math.clz32(lowestFree);
    // A pass-through command can be queued before the depth is known.
    if (tag >= Math.max(1, this.translator.queueDepth)) return false;
    setNcqTag(command.fis, tag);
    if (!request.sendAta(tag)) return false;
    this.busyTags |= lowestFree;
    return true;
  }
}
