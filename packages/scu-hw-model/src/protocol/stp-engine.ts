import {
  AtaStatus,
  type DataMover,
  dmaSetupTag,
  FisBytes,
  FisType,
  type FrameReceipt,
  fisStatus,
  fisType,
  type SataDevicePort,
  type SataHostPort,
  sdbActive,
  setLe32,
  type TransferResult,
  writeDataFisHeader,
} from "@scil/sas-wire";
import { Completion } from "../abi/completion-codes.js";
import { SataTaskType, sataTaskWrites, TaskWord, taskNcqTag } from "../abi/task-context.js";
import type { Controller } from "../controller/controller.js";
import type { RemoteNode } from "../remote-node/remote-node.js";
import type { Task } from "../task/task.js";
import { moveData } from "./data-phase.js";
import { damagedFis, fisFrames } from "./frames.js";

/** Enough for an ending to every tag, twice over. */
const MAX_HELD_FISES = 64;
const FAILED = AtaStatus.ERR | AtaStatus.DF;
const FIRST_DWORD_BYTES = 4;

/**
 * The host's side of SATA for one remote node, on a direct link or through an expander. It runs DMA and queued
 * commands itself. For the others it only sends raw frames, and passes what comes back to the driver.
 */
export class StpEngine implements SataHostPort {
  readonly role = "sata-host";
  /** The raw frame that is crossing the link. */
  private raw: Task | undefined = undefined;
  private unqueued: Task | undefined = undefined;
  private queued: (Task | undefined)[] = [];
  /** The queued command that the last DMA Setup FIS chose. */
  private selected: Task | undefined = undefined;
  private lastSentWasQueued = false;
  /** A direct link has no connection to reject, so a TX/RX-suspended node's endings wait here. */
  private held: Uint8Array[] = [];
  private frame: Uint8Array | undefined = undefined;

  constructor(
    private readonly controller: Controller,
    private readonly node: RemoteNode,
  ) {}

  send(task: Task, device: SataDevicePort): void {
    this.lastSentWasQueued = task.type === SataTaskType.NCQ_READ || task.type === SataTaskType.NCQ_WRITE;
    if (task.type === SataTaskType.RAW_FRAME) {
      this.sendRaw(task, device);
      return;
    }
    if (this.lastSentWasQueued) {
      task.tag = taskNcqTag(task.word(TaskWord.TAG));
      this.queued[task.tag] = task;
    } else {
      this.unqueued = task;
    }
    const receipt = device.receiveFis(this.fetchFis(task, task.commandBytes()));
    if (receipt === "ack" || task.state !== "sent") return;
    this.complete(task, receipt === "nak" ? Completion.SATA_R_ERR : Completion.SATA_SYNC_ESCAPE);
  }

  receiveFis(fis: Uint8Array): void {
    // An answer that comes before the device's call has returned shows that the frame was received.
    if (this.raw) this.complete(this.raw, Completion.GOOD);
    const type = fisType(fis);
    if (type === FisType.DMA_SETUP) this.selected = this.queued[dmaSetupTag(fis)];
    else if (type !== FisType.REGISTER_D2H && type !== FisType.SET_DEVICE_BITS) this.receiveOther(fis);
    else if (!this.node.receives) this.hold(fis);
    else if (type === FisType.REGISTER_D2H) this.receiveRegisters(fis);
    else this.receiveDeviceBits(fis);
  }

  dataIn(offset: number, lengthBytes: number, mover: DataMover): TransferResult {
    return this.node.receives ? this.transfer("in", offset, lengthBytes, mover) : "retry";
  }

  dataOut(offset: number, lengthBytes: number, mover: DataMover): TransferResult {
    return this.node.receives && !this.node.suspension ? this.transfer("out", offset, lengthBytes, mover) : "retry";
  }

  receiveCorruptFis(): void {
    const task = this.unqueued ?? this.selected;
    if (task && this.node.receives) this.complete(task, Completion.LINK_PROTOCOL_ERROR);
    else this.controller.outbox.send(damagedFis(this.node.phy, this.node.index));
  }

  /** The task has ended or been aborted: nothing that the device sends may reach it again. */
  forget(task: Task): void {
    if (this.raw === task) this.raw = undefined;
    if (this.unqueued === task) this.unqueued = undefined;
    if (this.selected === task) this.selected = undefined;
    if (this.queued[task.tag] === task) this.queued[task.tag] = undefined;
  }

  /** A held Register FIS names no task, so after an abort it could be taken for the next command's. */
  taskAborted(): void {
    this.held = this.held.filter((fis) => fisType(fis) === FisType.SET_DEVICE_BITS);
  }

  resumed(): void {
    for (const fis of this.held.splice(0)) this.receiveFis(fis);
  }

  clearNcqTags(): void {
    this.queued = [];
    this.selected = undefined;
  }

  reset(): void {
    this.clearNcqTags();
    this.unqueued = undefined;
    this.lastSentWasQueued = false;
    this.held = [];
  }

  private fetchFis(task: Task, restBytes: number): Uint8Array {
    const lengthBytes = FIRST_DWORD_BYTES + restBytes;
    if (this.frame?.length !== lengthBytes) this.frame = new Uint8Array(lengthBytes);
    setLe32(this.frame, 0, task.word(TaskWord.FRAME_HEAD));
    task.fetchCommand(this.frame, FIRST_DWORD_BYTES, setLe32);
    return this.frame;
  }

  private sendRaw(task: Task, device: SataDevicePort): void {
    if (task.buffer.lengthBytes > FisBytes.MAX_DATA) {
      this.complete(task, Completion.PAYLOAD_TOO_LONG);
      return;
    }
    const fis = this.fetchRaw(task);
    if (!fis) {
      this.complete(task, Completion.DMA_ERROR);
      return;
    }
    this.raw = task;
    const receipt: FrameReceipt = device.receiveFis(fis);
    if (this.raw === task) this.complete(task, receipt === "ack" ? Completion.GOOD : Completion.RAW_FRAME_ERROR);
  }

  /** PIO data is the user's buffer, which need not be aligned to a dword. */
  private fetchRaw(task: Task): Uint8Array | undefined {
    const { lengthBytes } = task.buffer;
    const fis = this.fetchFis(task, 0);
    if (fisType(fis) !== FisType.DATA) return this.fetchFis(task, lengthBytes);
    const high = task.word(TaskWord.COMMAND_HIGH);
    const payload = this.controller.memory.span(high, task.word(TaskWord.COMMAND_LOW), 0, lengthBytes, "read");
    if (!payload) return undefined;
    const data = new Uint8Array(FisBytes.DATA_HEADER + lengthBytes);
    writeDataFisHeader(data);
    data.set(payload, FisBytes.DATA_HEADER);
    return data;
  }

  private receiveRegisters(fis: Uint8Array): void {
    const status = fisStatus(fis);
    const task = this.unqueued;
    if (!task) {
      // A clean Register FIS after a queued command only says that the command was accepted.
      if (status & FAILED || !this.lastSentWasQueued) this.passUp(fis);
    } else if (status & AtaStatus.BSY) {
      // The command goes on.
    } else if (status & FAILED || !task.buffer.complete) {
      const completionFirst = this.controller.timing.reorders();
      if (!completionFirst) this.passUp(fis);
      this.complete(task, status & FAILED ? Completion.REGISTER_FIS_ERROR : Completion.UNEXPECTED_FIS);
      if (completionFirst) this.passUp(fis);
    } else {
      this.complete(task, Completion.GOOD);
    }
  }

  /** An error names no tag. The driver gets the FIS, and must abort the commands that the device has dropped. */
  private receiveDeviceBits(fis: Uint8Array): void {
    for (let active = sdbActive(fis) | 0; active !== 0; active &= active - 1) {
      const task = this.queued[31 - Math.clz32(active & -active)];
      if (task) this.complete(task, task.buffer.complete ? Completion.GOOD : Completion.UNEXPECTED_SET_DEVICE_BITS);
    }
    if (fisStatus(fis) & FAILED) this.passUp(fis);
  }

  private receiveOther(fis: Uint8Array): void {
    if (fis.length <= FisBytes.DATA_HEADER + FisBytes.MAX_DATA) this.passUp(fis);
    else this.controller.outbox.send(damagedFis(this.node.phy, this.node.index));
  }

  private transfer(direction: "in" | "out", offset: number, lengthBytes: number, mover: DataMover): TransferResult {
    const task = this.unqueued ?? this.selected;
    if (!task) return "refused";
    const fits = sataTaskWrites(task.type) === (direction === "out");
    const code = fits
      ? moveData(task.buffer, direction, offset, lengthBytes, mover)
      : Completion.DMA_SETUP_DIRECTION_ERROR;
    if (code === Completion.GOOD) return "done";
    this.complete(task, code);
    return "refused";
  }

  private hold(fis: Uint8Array): void {
    if (this.held.length < MAX_HELD_FISES) this.held.push(fis.slice());
  }

  private passUp(fis: Uint8Array): void {
    for (const frame of fisFrames(this.node.phy, this.node.index, fis)) this.controller.outbox.send(frame);
  }

  private complete(task: Task, code: number): void {
    this.controller.tasks.complete(task, code);
  }
}
