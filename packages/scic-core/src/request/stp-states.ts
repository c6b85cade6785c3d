import {
  AtaControl,
  AtaStatus,
  dataFisPayload,
  FisBytes,
  FisType,
  fisStatus,
  fisType,
  pioEndRegisters,
  pioSetupBytes,
  pioSetupIsDataIn,
  writeControlFis,
} from "@scil/sas-wire";
import type { RequestState, SubStateSet } from "@scil/sci-base";
import { Completion } from "@scil/scu-hw-model/abi";
import type { Frame } from "../hardware/notifications.js";
import { failRequest, noteCompletion, onceSent } from "./outcome.js";
import type { CoreRequest } from "./request.js";
import type { RequestEvents } from "./states.js";

type NonDataStep = "AWAIT_H2D_COMPLETION" | "AWAIT_D2H";
type PioStep = "AWAIT_H2D_COMPLETION" | "AWAIT_FRAME" | "DATA_IN_AWAIT_DATA" | "DATA_OUT_TRANSMIT_DATA";
export type DmaStep = "AWAIT_TC_COMPLETION" | "AWAIT_D2H_REG_FIS";
type SoftResetStep = "AWAIT_H2D_ASSERTED_COMPLETION" | "AWAIT_H2D_DIAGNOSTIC_COMPLETION" | "AWAIT_D2H_RESPONSE_FRAME";
export type StpStep = NonDataStep | PioStep | DmaStep | SoftResetStep;

export type Steps<Step extends string> = SubStateSet<CoreRequest, Step, RequestState, RequestEvents>;

export const post = (request: CoreRequest): void => request.context.post();

/** Ends the request on the device's registers. Any other FIS means that it runs another protocol than we do. */
export function endOnRegisters(request: CoreRequest, { bytes, damaged }: Frame): void {
  if (!damaged && fisType(bytes) === FisType.SET_DEVICE_BITS) return;
  if (damaged || fisType(bytes) !== FisType.REGISTER_D2H) request.end("RESET_REQUIRED");
  else if (!(fisStatus(bytes) & AtaStatus.BSY)) {
    request.answer = bytes.slice(0, FisBytes.REGISTER);
    request.end("RESPONSE_VALID");
  }
}

export const nonDataSteps: Steps<NonDataStep> = {
  name: "core STP non-data request STARTED",
  when: ({ kind }) => kind === "non-data",
  initial: "AWAIT_H2D_COMPLETION",
  states: {
    AWAIT_H2D_COMPLETION: {
      to: { AWAIT_D2H: "the command is sent" },
      enter: post,
      on: { completion: onceSent((request) => request.machine.go("AWAIT_D2H")) },
    },
    AWAIT_D2H: { on: { frame: endOnRegisters } },
  },
};

function startPioBlock(request: CoreRequest, setup: Uint8Array): void {
  const dataIn = pioSetupIsDataIn(setup);
  request.pioBytesLeft = pioSetupBytes(setup);
  request.answer = pioEndRegisters(setup);
  if (dataIn && request.direction === "in") request.machine.go("DATA_IN_AWAIT_DATA");
  else if (dataIn || request.direction !== "out") request.end("RESET_REQUIRED");
  else if (request.movedBytes + request.pioBytesLeft > request.data.length) request.end("RESET_REQUIRED");
  else request.machine.go("DATA_OUT_TRANSMIT_DATA");
}

function receivePioData(request: CoreRequest, { bytes, damaged }: Frame): void {
  if (damaged || fisType(bytes) !== FisType.DATA) {
    request.end("RESET_REQUIRED");
    return;
  }
  const payload = dataFisPayload(bytes).subarray(0, request.pioBytesLeft);
  // What does not fit the buffer is dropped, so that the device still gets to the end of its command.
  const kept = payload.subarray(0, request.data.length - request.movedBytes);
  request.data.set(kept, request.movedBytes);
  request.movedBytes += kept.length;
  request.pioBytesLeft -= payload.length;
  if (request.pioBytesLeft > 0) return;
  if (request.answer && fisStatus(request.answer) & AtaStatus.BSY) request.machine.go("AWAIT_FRAME");
  else request.end("RESPONSE_VALID");
}

/** Software moves PIO data: in by copying it from unsolicited frames, and out by posting the task again for each FIS. */
export const pioSteps: Steps<PioStep> = {
  name: "core STP PIO request STARTED",
  when: ({ kind }) => kind === "pio",
  initial: "AWAIT_H2D_COMPLETION",
  states: {
    AWAIT_H2D_COMPLETION: {
      to: { AWAIT_FRAME: "the command is sent" },
      enter: post,
      on: { completion: onceSent((request) => request.machine.go("AWAIT_FRAME")) },
    },
    AWAIT_FRAME: {
      to: { DATA_IN_AWAIT_DATA: "PIO Setup, in", DATA_OUT_TRANSMIT_DATA: "PIO Setup, out" },
      on: {
        frame(request, frame): void {
          if (!frame.damaged && fisType(frame.bytes) === FisType.PIO_SETUP) startPioBlock(request, frame.bytes);
          else endOnRegisters(request, frame);
        },
      },
    },
    DATA_IN_AWAIT_DATA: { to: { AWAIT_FRAME: "another block follows" }, on: { frame: receivePioData } },
    DATA_OUT_TRANSMIT_DATA: {
      to: { AWAIT_FRAME: "the block is sent" },
      enter(request): void {
        request.context.writeDataFis(request, request.movedBytes, request.pioBytesLeft);
        request.movedBytes += request.pioBytesLeft;
        post(request);
      },
      on: { completion: onceSent((request) => request.machine.go("AWAIT_FRAME")) },
    },
  },
};

export const dmaSteps: Steps<DmaStep> = {
  name: "core STP UDMA request STARTED",
  when: ({ kind }) => kind === "dma",
  initial: "AWAIT_TC_COMPLETION",
  states: {
    AWAIT_TC_COMPLETION: {
      to: { AWAIT_D2H_REG_FIS: "an error, whose FIS is still to come" },
      enter: post,
      on: {
        frame(request, { bytes }): void {
          request.answer ??= bytes.slice(0, FisBytes.REGISTER);
        },
        completion(request, code): void {
          if (code === Completion.GOOD) {
            request.movedBytes = request.data.length;
            request.end("SUCCESS");
          } else if (code === Completion.REGISTER_FIS_ERROR || code === Completion.UNEXPECTED_FIS) {
            noteCompletion(request, code);
            request.movedBytes = request.context.bytesMoved();
            if (!request.answer) request.machine.go("AWAIT_D2H_REG_FIS");
            else request.end(fisType(request.answer) === FisType.REGISTER_D2H ? "RESPONSE_VALID" : "RESET_REQUIRED");
          } else {
            failRequest(request, code);
          }
        },
      },
    },
    AWAIT_D2H_REG_FIS: { on: { frame: endOnRegisters } },
  },
};

function sendControl(request: CoreRequest, control: number): void {
  const fis = new Uint8Array(FisBytes.REGISTER);
  writeControlFis(fis, control);
  request.context.writeRawFis(request.format, fis);
  post(request);
}

export const softResetSteps: Steps<SoftResetStep> = {
  name: "core STP soft reset STARTED",
  when: ({ kind }) => kind === "soft-reset",
  initial: "AWAIT_H2D_ASSERTED_COMPLETION",
  states: {
    AWAIT_H2D_ASSERTED_COMPLETION: {
      to: { AWAIT_H2D_DIAGNOSTIC_COMPLETION: "SRST is set" },
      enter: (request) => sendControl(request, AtaControl.SRST),
      on: { completion: onceSent((request) => request.machine.go("AWAIT_H2D_DIAGNOSTIC_COMPLETION")) },
    },
    AWAIT_H2D_DIAGNOSTIC_COMPLETION: {
      to: { AWAIT_D2H_RESPONSE_FRAME: "SRST is cleared" },
      enter: (request) => sendControl(request, 0),
      on: { completion: onceSent((request) => request.machine.go("AWAIT_D2H_RESPONSE_FRAME")) },
    },
    AWAIT_D2H_RESPONSE_FRAME: { on: { frame: endOnRegisters } },
  },
};
