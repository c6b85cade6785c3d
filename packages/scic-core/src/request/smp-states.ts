import type { RequestState, SubStateSet } from "@scil/sci-base";
import { failRequest, onceSent } from "./outcome.js";
import type { CoreRequest } from "./request.js";
import type { RequestEvents } from "./states.js";

export type SmpStep = "AWAIT_RESPONSE" | "AWAIT_TC_COMPLETION";

/** The response comes as an unsolicited frame, ahead of the task's completion. */
export const smpSteps: SubStateSet<CoreRequest, SmpStep, RequestState, RequestEvents> = {
  name: "core SMP request STARTED",
  when: ({ kind }) => kind === "smp",
  initial: "AWAIT_RESPONSE",
  states: {
    AWAIT_RESPONSE: {
      to: { AWAIT_TC_COMPLETION: "response frame" },
      enter: (request) => request.context.post(),
      on: {
        completion: failRequest,
        frame(request, { kind, damaged, bytes }): void {
          if (kind !== "smp" || damaged) return;
          request.answer = bytes;
          request.machine.go("AWAIT_TC_COMPLETION");
        },
      },
    },
    AWAIT_TC_COMPLETION: { on: { completion: onceSent((request) => request.end("RESPONSE_VALID")) } },
  },
};
