import { FisBytes, FisType, getBe32, getLe32, ncqTag, SSP_TASK_BYTES, writeSspCommand } from "@scil/sas-wire";
import {
  bytesMovedRegister,
  encodeSspTag,
  encodeTaskHeader,
  encodeTaskTarget,
  Post,
  SasTaskType,
  SataTaskType,
  SglElement,
  SglPair,
  SSP_RESPONSE_BUFFER_BYTES,
  SspFrame,
  TASK_ABORT_BIT,
  TASK_CONTEXT_DWORDS,
  TaskFlag,
  TaskPriority,
  TaskWord,
} from "@scil/scu-hw-model/abi";
import type { CoreRequest } from "../request/request.js";
import type { ControllerHardware } from "./controller-hardware.js";
import { readSwapped } from "./shared-table.js";
import type { TaskFormat } from "./task-format.js";

const COMMAND_BYTES = 64;
/** One task's room for its command and its response, in whole cache lines. */
export const UNIT_BYTES = 384;
const FIS_TAIL_DWORDS = FisBytes.REGISTER / 4 - 1;

/** The lowest bit of the features register, in the first dword of a FIS. */
const PACKET_USES_DMA = 0x01000000;

const commandUnit = new Uint8Array(COMMAND_BYTES);

/**
 * One entry of the task table. A buffer is contiguous on the bus, so it takes one scatter-gather element, and the
 * words that nothing here writes stay zero.
 */
export class TaskContext {
  private readonly words: Int32Array;
  private readonly unitWords: Int32Array;
  private readonly at: number;
  private readonly unitAt: number;
  private port = 0;

  constructor(
    private readonly hardware: ControllerHardware,
    private readonly index: number,
  ) {
    this.words = hardware.tasks.words;
    this.unitWords = hardware.units.words;
    this.at = index * TASK_CONTEXT_DWORDS;
    this.unitAt = (index * UNIT_BYTES) / 4;
    this.words[this.at + TaskWord.RESPONSE_HIGH] = hardware.units.high;
    this.words[this.at + TaskWord.RESPONSE_LOW] = hardware.units.low + index * UNIT_BYTES + COMMAND_BYTES;
    this.words[this.at + TaskWord.PHASE] = 1;
  }

  writeSspCommand(request: CoreRequest, format: TaskFormat, cdb: Uint8Array): void {
    this.begin(format, request.direction === "out" ? SasTaskType.WRITE : SasTaskType.READ, TaskPriority.NORMAL);
    this.writeSspFrame(SspFrame.COMMAND, request.tag, commandUnit, writeSspCommand(commandUnit, cdb));
    this.writeBuffer(request);
  }

  writeSspTask(request: CoreRequest, format: TaskFormat, unit: Uint8Array): void {
    this.begin(format, SasTaskType.RAW_FRAME, TaskPriority.HIGH);
    this.words[this.at + TaskWord.FLAGS] = TaskFlag.SKIP_GOOD_RESPONSE | TaskFlag.CONTROL_FRAME;
    this.writeSspFrame(SspFrame.TASK, request.tag, unit, SSP_TASK_BYTES);
    this.writeBuffer(request);
  }

  /** The request's buffer holds the frame. Its first dword goes in the context, and the silicon fetches the rest. */
  writeSmpRequest({ data, mapping }: CoreRequest, format: TaskFormat): void {
    const { words, at } = this;
    this.begin(format, SasTaskType.SMP_REQUEST, TaskPriority.NORMAL);
    words[at + TaskWord.FLAGS] = TaskFlag.SKIP_GOOD_RESPONSE | TaskFlag.CONTROL_FRAME;
    words[at + TaskWord.FRAME_HEAD] = getLe32(data, 0);
    words[at + TaskWord.COMMAND_DWORDS] = data.length / 4 - 1;
    words[at + TaskWord.COMMAND_HIGH] = mapping.high;
    words[at + TaskWord.COMMAND_LOW] = mapping.low + 4;
    words[at + TaskWord.TRANSFER_BYTES] = 0;
  }

  writeDmaCommand(request: CoreRequest, format: TaskFormat, fis: Uint8Array): void {
    const out = request.direction === "out";
    if (request.kind === "ncq")
      this.begin(format, out ? SataTaskType.NCQ_WRITE : SataTaskType.NCQ_READ, TaskPriority.NORMAL);
    else this.begin(format, out ? SataTaskType.DMA_OUT : SataTaskType.DMA_IN, TaskPriority.NORMAL);
    this.writeFis(fis);
    this.words[this.at + TaskWord.TAG] = request.kind === "ncq" ? ncqTag(fis) : 0;
    this.writeBuffer(request);
  }

  writeRawFis(format: TaskFormat, fis: Uint8Array): void {
    this.begin(format, SataTaskType.RAW_FRAME, TaskPriority.NORMAL);
    this.writeFis(fis);
    this.words[this.at + TaskWord.TRANSFER_BYTES] = FIS_TAIL_DWORDS * 4;
  }

  /** Turns a raw frame's context into that of a Data FIS with part of the request's buffer. */
  writeDataFis({ mapping }: CoreRequest, offset: number, lengthBytes: number): void {
    const { words, at } = this;
    words[at + TaskWord.FRAME_HEAD] = FisType.DATA;
    words[at + TaskWord.COMMAND_HIGH] = mapping.high;
    words[at + TaskWord.COMMAND_LOW] = mapping.low + offset;
    words[at + TaskWord.TRANSFER_BYTES] = lengthBytes;
  }

  /** The silicon moves a packet command's data only by DMA, so the device is told to use that. */
  writePacketCommand({ data }: CoreRequest, format: TaskFormat, fis: Uint8Array): void {
    this.writeRawFis(format, fis);
    if (data.length > 0) this.words[this.at + TaskWord.FRAME_HEAD] = getLe32(fis, 0) | PACKET_USES_DMA;
  }

  /** A Data FIS with the CDB: a raw frame, or the start of a DMA task if the command has data. */
  writePacket(request: CoreRequest, format: TaskFormat): void {
    const { words, at } = this;
    const { packet, data, direction } = request;
    const dmaType = direction === "out" ? SataTaskType.PACKET_DMA_OUT : SataTaskType.PACKET_DMA_IN;
    this.begin(format, data.length > 0 ? dmaType : SataTaskType.RAW_FRAME, TaskPriority.NORMAL);
    this.hardware.units.bytes.set(packet, this.index * UNIT_BYTES);
    words[at + TaskWord.FRAME_HEAD] = FisType.DATA;
    words[at + TaskWord.COMMAND_DWORDS] = packet.length / 4;
    if (data.length > 0) this.writeBuffer(request);
    else words[at + TaskWord.TRANSFER_BYTES] = packet.length;
  }

  post(): void {
    this.hardware.registers.post(Post.TASK, this.port, this.index);
  }

  abort(): void {
    this.words[this.at + TaskWord.HEADER] = (this.words[this.at + TaskWord.HEADER] ?? 0) | TASK_ABORT_BIT;
    this.hardware.registers.post(Post.ABORT_TASK, this.port, this.index);
  }

  bytesMoved(): number {
    return this.hardware.registers.readScu(bytesMovedRegister(this.index));
  }

  readResponse(): Uint8Array {
    return readSwapped(this.hardware.units.bytes, this.index * UNIT_BYTES + COMMAND_BYTES, SSP_RESPONSE_BUFFER_BYTES);
  }

  private begin({ protocol, rateCode, port, node }: TaskFormat, type: number, priority: number): void {
    const { words, at } = this;
    const { units } = this.hardware;
    this.port = port;
    words[at + TaskWord.HEADER] = encodeTaskHeader(protocol, priority, rateCode, port, this.index);
    words[at + TaskWord.TARGET] = encodeTaskTarget(node, type);
    words[at + TaskWord.FLAGS] = TaskFlag.SKIP_GOOD_RESPONSE;
    words[at + TaskWord.COMMAND_HIGH] = units.high;
    words[at + TaskWord.COMMAND_LOW] = units.low + this.index * UNIT_BYTES;
  }

  private writeSspFrame(head: number, tag: number, unit: Uint8Array, lengthBytes: number): void {
    const { words, at, unitWords, unitAt } = this;
    const dwords = lengthBytes >> 2;
    words[at + TaskWord.FRAME_HEAD] = head;
    words[at + TaskWord.TAG] = encodeSspTag(tag);
    words[at + TaskWord.COMMAND_DWORDS] = dwords;
    for (let dword = 0; dword < dwords; dword++) unitWords[unitAt + dword] = getBe32(unit, dword * 4);
  }

  private writeFis(fis: Uint8Array): void {
    const { words, at, unitWords, unitAt } = this;
    words[at + TaskWord.FRAME_HEAD] = getLe32(fis, 0);
    words[at + TaskWord.COMMAND_DWORDS] = FIS_TAIL_DWORDS;
    for (let dword = 0; dword < FIS_TAIL_DWORDS; dword++) unitWords[unitAt + dword] = getLe32(fis, 4 + dword * 4);
  }

  private writeBuffer({ mapping, data }: CoreRequest): void {
    const { words } = this;
    const element = this.at + TaskWord.SGL + SglPair.A;
    words[this.at + TaskWord.TRANSFER_BYTES] = data.length;
    words[element + SglElement.HIGH] = mapping.high;
    words[element + SglElement.LOW] = mapping.low;
    words[element + SglElement.LENGTH] = data.length;
  }
}
