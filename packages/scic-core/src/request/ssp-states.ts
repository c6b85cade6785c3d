import type { RequestState, SubStateSet } from "@scil/sci-base";
import { Completion } from "@scil/scu-hw-model/abi";
import type { Frame } from "../hardware/notifications.js";
import { failRequest } from "./outcome.js";
import type { CoreRequest } from "./request.js";
import type { RequestEvents } from "./states.js";

export type SspStep = "AWAIT_TC_COMPLETION" | "AWAIT_TC_RESPONSE";

/** SSP commands and queued ATA commands run wholly in the silicon. */
export const siliconSteps: SubStateSet<CoreRequest, "AWAIT_TC_COMPLETION", RequestState, RequestEvents> = {
  name: "core SSP or NCQ request STARTED",
  when: ({ kind }) => kind === "ssp" || kind === "ncq",
  initial: "AWAIT_TC_COMPLETION",
  states: {
    AWAIT_TC_COMPLETION: {
      enter: (request) => request.context.post(),
      on: {
        completion(request, code): void {
          if (code === Completion.GOOD) {
            request.movedBytes = request.data.length;
            request.end("SUCCESS");
          } else if (
            request.kind === "ssp" &&
            (code === Completion.CHECK_RESPONSE || code === Completion.EARLY_RESPONSE)
          ) {
            request.movedBytes = Math.min(request.context.bytesMoved(), request.data.length);
            request.answer = request.context.readResponse();
            request.end("RESPONSE_VALID");
          } else {
            failRequest(request, code);
          }
        },
      },
    },
  },
};

function keepResponse(request: CoreRequest, frame: Frame): void {
  if (frame.kind === "ssp" && !frame.damaged) request.answer = frame.bytes;
}

function endIfAnswered(request: CoreRequest): void {
  if (request.answer) request.end("RESPONSE_VALID");
}

export const sspTaskSteps: SubStateSet<CoreRequest, SspStep, RequestState, RequestEvents> = {
  name: "core SSP task STARTED",
  when: ({ kind }) => kind === "ssp-task",
  initial: "AWAIT_TC_COMPLETION",
  states: {
    AWAIT_TC_COMPLETION: {
      to: { AWAIT_TC_RESPONSE: "the frame is sent" },
      enter: (request) => request.context.post(),
      on: {
        frame: keepResponse,
        completion(request, code): void {
          // A frame whose ACK was lost may well have arrived.
          if (code === Completion.GOOD || code === Completion.ACK_NAK_TIMEOUT) request.machine.go("AWAIT_TC_RESPONSE");
          else failRequest(request, code);
        },
      },
    },
    AWAIT_TC_RESPONSE: {
      enter: endIfAnswered,
      on: {
        frame(request, frame): void {
          keepResponse(request, frame);
          endIfAnswered(request);
        },
      },
    },
  },
};
