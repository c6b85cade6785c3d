import type { DataDirection } from "@scil/sas-wire";
import { invariant, type RequestState, StateMachine, type Status } from "@scil/sci-base";
import { MAX_TASK_BYTES } from "@scil/scu-hw-model/abi";
import type { CoreController } from "../controller/controller.js";
import { readSwapped } from "../hardware/shared-table.js";
import { TaskContext } from "../hardware/task-context.js";
import type { TaskFormat } from "../hardware/task-format.js";
import type { BusAddress } from "../platform.js";
import type { CoreDevice } from "../remote-device/remote-device.js";
import { type RequestEvents, type RequestStep, requestStates } from "./states.js";

/** The most that one scatter-gather element, and so one request, can carry. */
export const MAX_TRANSFER_BYTES: number = MAX_TASK_BYTES;

const SEQUENCE_STEP = 0x1000;
const TAG_MASK = 0xffff;
const NO_DATA = new Uint8Array(0);

type RequestKind = "ssp" | "ssp-task" | "smp" | StpCommand["protocol"];

/** An ATA command. A queued one has its NCQ tag in the FIS already. */
export interface StpCommand {
  readonly protocol: "non-data" | "pio" | "dma" | "ncq" | "packet" | "soft-reset";
  readonly direction: DataDirection;
  readonly fis: Uint8Array;
  readonly data: Uint8Array;
  /** For "packet": the CDB, padded to the 12 or 16 bytes that the device takes. */
  readonly packet?: Uint8Array;
}

/** Hears the end of the requests that it has taken. */
export interface RequestListener {
  /** The silicon is done with the request and its buffer. Read the result, then release it. */
  requestEnded(request: CoreRequest): void;
}

const NO_LISTENER: RequestListener = { requestEnded() {} };

/** One exchange with a device, in one task context. */
export class CoreRequest {
  readonly name: string;
  /** @internal */
  readonly machine: StateMachine<CoreRequest, RequestState, RequestEvents, RequestStep>;
  /** @internal */
  readonly context: TaskContext;
  /** @internal */
  currentTag: number;
  /** @internal */
  takenFrom: CoreDevice | undefined = undefined;
  /** @internal */
  listener: RequestListener = NO_LISTENER;
  /** @internal */
  kind: RequestKind = "ssp";
  /** @internal */
  direction: DataDirection = "none";
  /** @internal */
  data: Uint8Array = NO_DATA;
  /** @internal */
  readonly mapping: BusAddress = { high: 0, low: 0 };
  /** @internal */
  endStatus: Status = "SUCCESS";
  /** @internal The silicon's own word for how the task ended. */
  completionCode = 0;
  /** @internal */
  movedBytes = 0;
  /** @internal */
  answer: Uint8Array | undefined = undefined;
  /** @internal What is left of the block that the last PIO Setup FIS announced. */
  pioBytesLeft = 0;
  /** @internal */
  packet: Uint8Array = NO_DATA;

  /** @internal */
  constructor(
    private readonly controller: CoreController,
    index: number,
  ) {
    this.name = `${controller.name}.task${index}`;
    this.currentTag = index;
    this.machine = new StateMachine<CoreRequest, RequestState, RequestEvents, RequestStep>(
      requestStates,
      this,
      controller.platform.log,
    );
    this.context = new TaskContext(controller.hardware, index);
  }

  /** The task index, and above it a sequence number that steps at each release and so exposes a stale tag. */
  get tag(): number {
    return this.currentTag;
  }

  /** The device that it was taken from, until it is released. */
  get device(): CoreDevice | undefined {
    return this.takenFrom;
  }

  /** How it ended. SUCCESS means that all went well and all data moved, so there is no `response`. */
  get status(): Status {
    return this.endStatus;
  }

  get transferredBytes(): number {
    return this.movedBytes;
  }

  /** With RESPONSE_VALID: the SSP response unit, the SMP frame, or the device's registers as a Register FIS. It may be kept. */
  get response(): Uint8Array | undefined {
    return this.answer;
  }

  /** @internal */
  get isInSilicon(): boolean {
    return this.machine.state === "STARTED" || this.machine.state === "ABORTING";
  }

  /** @internal */
  get format(): TaskFormat {
    invariant(this.takenFrom, "a request is used only between take and release");
    return this.takenFrom.taskFormat;
  }

  /** A SCSI command. `data` is used in place, and holds at most MAX_TRANSFER_BYTES. */
  constructSsp(cdb: Uint8Array, direction: DataDirection, data: Uint8Array): void {
    this.construct("ssp", direction, data);
    this.context.writeSspCommand(this, this.format, cdb);
  }

  /** A task management function, from its TASK information unit. */
  constructSspTask(unit: Uint8Array): void {
    this.construct("ssp-task", "none", NO_DATA);
    this.context.writeSspTask(this, this.format, unit);
  }

  /** `frame` is whole dwords, without its CRC. */
  constructSmp(frame: Uint8Array): void {
    this.construct("smp", "out", readSwapped(frame, 0, frame.length));
    this.context.writeSmpRequest(this, this.format);
  }

  /** An ATA command. */
  constructStp({ protocol, direction, fis, data, packet = NO_DATA }: StpCommand): void {
    this.construct(protocol, direction, data);
    if (protocol === "dma" || protocol === "ncq") this.context.writeDmaCommand(this, this.format, fis);
    else if (protocol === "packet") this.context.writePacketCommand(this, this.format, fis);
    else this.context.writeRawFis(this.format, fis);
    this.packet = packet;
  }

  /** A SATA soft reset, whose response is the device's signature. */
  constructSoftReset(): void {
    this.construct("soft-reset", "none", NO_DATA);
  }

  /** Gives back a request that has ended, or was constructed and never started. */
  release(): Status {
    return this.machine.on.release(this);
  }

  /** @internal */
  end(status: Status): void {
    this.endStatus = status;
    this.machine.go("COMPLETED");
  }

  /** @internal */
  recycle(): void {
    if (this.data.length > 0) this.controller.platform.memory.unmap(this.mapping);
    this.data = NO_DATA;
    this.takenFrom = undefined;
    this.currentTag = (this.currentTag + SEQUENCE_STEP) & TAG_MASK;
    this.controller.requests.give(this);
  }

  private construct(kind: RequestKind, direction: DataDirection, data: Uint8Array): void {
    this.machine.go("CONSTRUCTED");
    this.kind = kind;
    this.direction = direction;
    this.data = direction === "none" ? NO_DATA : data;
    this.completionCode = 0;
    this.movedBytes = 0;
    this.answer = undefined;
    if (this.data.length > 0) this.controller.platform.memory.map(data, this.mapping);
  }
}
