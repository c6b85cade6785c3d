import { type DataDirection, parseSspResponse, ScsiStatus } from "@scil/sas-wire";
import { Translation } from "@scil/sati";
import {
  type CommandStep,
  invariant,
  type RequestState,
  StateMachine,
  type StateSet,
  type Status,
} from "@scil/sci-base";
import type { CoreRequest, RequestListener } from "@scil/scic-core";
import type { Controller } from "../controller/controller.js";
import type { RemoteDevice } from "../remote-device/remote-device.js";
import { traceIo } from "./io-trace.js";

/** A SCSI command from the OS-specific driver. */
export interface Io {
  readonly cdb: Uint8Array;
  readonly direction: DataDirection;
  /** Used in place. At most MAX_TRANSFER_BYTES. */
  readonly data: Uint8Array;
  /** From here on nothing touches the buffer. `result` is lent until the next call into the framework. */
  done(result: IoResult): void;
}

/** How a SCSI command ended. */
export interface IoResult {
  /** SUCCESS whenever the device answered, whatever it said. Else TERMINATED, RETRY_REQUIRED or RESET_REQUIRED. */
  readonly status: Status;
  readonly scsiStatus: number;
  readonly sense: Uint8Array;
  readonly transferredBytes: number;
}

type IoState = Exclude<RequestState, "ABORTING">;

export const ioRequestStates: StateSet<IoRequest, IoState, object> = {
  name: "I/O request",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { CONSTRUCTED: "taken from the pool" } },
    CONSTRUCTED: { to: { STARTED: "accepted", FINAL: "refused by the core" } },
    STARTED: { to: { COMPLETED: "answered, lost or terminated" } },
    COMPLETED: { to: { FINAL: "given back" } },
    FINAL: { to: { CONSTRUCTED: "taken from the pool" }, enter: (request) => request.recycle() },
  },
};

const NO_SENSE = new Uint8Array(0);

/** Carries one SCSI command: as one core request to a SAS device, or as SATI's sequence of them to a SATA device. */
export class IoRequest implements IoResult, RequestListener {
  readonly name: string;
  readonly machine: StateMachine<IoRequest, IoState, object>;
  readonly translation = new Translation();
  device: RemoteDevice | undefined = undefined;
  io: Io | undefined = undefined;
  core: CoreRequest | undefined = undefined;
  /** Of the last queued command, or -1. */
  ncqTag = -1;
  status: Status = "SUCCESS";
  scsiStatus = 0;
  sense: Uint8Array = NO_SENSE;
  transferredBytes = 0;

  constructor(
    private readonly controller: Controller,
    index: number,
  ) {
    this.name = `${controller.name}.io${index}`;
    this.machine = new StateMachine<IoRequest, IoState, object>(ioRequestStates, this, controller.platform.log);
  }

  start(device: RemoteDevice, io: Io): Status {
    this.device = device;
    this.io = io;
    this.machine.go("CONSTRUCTED");
    const { sati } = device;
    if (sati) {
      this.machine.go("STARTED");
      this.trace("cdb", io.cdb);
      if (this.translation.start(sati.translator, io.cdb, io.direction, io.data)) sati.issue(this);
      else this.controller.platform.clock.defer(this.endTranslation);
      return "SUCCESS";
    }
    const request = this.takeCoreRequest();
    request.constructSsp(io.cdb, io.direction, io.data);
    const status = this.launch(request);
    if (status === "SUCCESS") this.trace("cdb", io.cdb);
    this.machine.go(status === "SUCCESS" ? "STARTED" : "FINAL");
    return status;
  }

  /** Sends the translation's current command. Returns false if the device cannot take it now. */
  sendAta(ncqTag: number): boolean {
    const request = this.takeCoreRequest();
    request.constructStp(this.translation.command);
    this.ncqTag = ncqTag;
    if (this.launch(request) !== "SUCCESS") return false;
    this.trace("fis", this.translation.command.fis);
    return true;
  }

  requestEnded(request: CoreRequest): void {
    this.core = undefined;
    if (this.device?.sati) this.ataEnded(request, this.device);
    else this.sspEnded(request);
  }

  continueTranslation(registers: Uint8Array | undefined, movedBytes: number): void {
    if (registers) this.trace("registers", registers);
    if (this.translation.resume(registers, movedBytes)) this.device?.sati?.issueFirst(this);
    else this.endTranslation();
  }

  end(status: Status, scsiStatus = 0, sense: Uint8Array = NO_SENSE, transferredBytes = 0): void {
    const { io } = this;
    this.status = status;
    this.scsiStatus = scsiStatus;
    this.sense = sense;
    this.transferredBytes = transferredBytes;
    this.trace("end", sense);
    this.machine.go("COMPLETED");
    this.machine.go("FINAL");
    io?.done(this);
  }

  recycle(): void {
    this.device = undefined;
    this.io = undefined;
    this.controller.ioPool.give(this);
  }

  private readonly endTranslation = (): void => {
    const { status, sense, transferredBytes } = this.translation;
    this.end("SUCCESS", status, sense, transferredBytes);
  };

  private trace(step: CommandStep["step"], bytes: Uint8Array): void {
    if (this.controller.platform.log.tracesCommands) traceIo(this, step, bytes);
  }

  private takeCoreRequest(): CoreRequest {
    const request = this.device?.core?.takeRequest(this);
    invariant(request, "there is a tag for every I/O request of a ready device");
    return request;
  }

  private launch(request: CoreRequest): Status {
    const status = request.device?.startIo(request) ?? "INVALID_STATE";
    if (status === "SUCCESS") this.core = request;
    else request.release();
    return status;
  }

  private sspEnded(request: CoreRequest): void {
    const { status, transferredBytes, response } = request;
    request.release();
    if (status === "SUCCESS") this.end("SUCCESS", ScsiStatus.GOOD, NO_SENSE, transferredBytes);
    else if (status !== "RESPONSE_VALID" || !response) this.end(status);
    else {
      const { status: scsiStatus, sense, responseCode } = parseSspResponse(response);
      // Response data in place of a status means that the target never accepted the frame as a command.
      if (responseCode === undefined) this.end("SUCCESS", scsiStatus, sense, transferredBytes);
      else this.end("RETRY_REQUIRED");
    }
  }

  private ataEnded(request: CoreRequest, device: RemoteDevice): void {
    const { status, response, transferredBytes } = request;
    const { sati } = device;
    request.release();
    if (this.ncqTag >= 0) sati?.releaseTag(this.ncqTag);
    if (status === "SUCCESS" || status === "RESPONSE_VALID") this.continueTranslation(response, transferredBytes);
    else if (device.machine.subState === "NCQ_ERROR") sati?.interrupted.push(this);
    else this.end(status);
    sati?.issueWaiting();
  }
}
