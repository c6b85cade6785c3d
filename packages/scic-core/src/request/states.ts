import { invariant, type RequestState, type StateSet, type Status } from "@scil/sci-base";
import { Completion } from "@scil/scu-hw-model/abi";
import type { Frame } from "../hardware/notifications.js";
import { type PacketStep, packetSteps } from "./packet-states.js";
import type { CoreRequest } from "./request.js";
import { type SmpStep, smpSteps } from "./smp-states.js";
import { type SspStep, siliconSteps, sspTaskSteps } from "./ssp-states.js";
import { dmaSteps, nonDataSteps, pioSteps, type StpStep, softResetSteps } from "./stp-states.js";

export type RequestStep = SspStep | StpStep | PacketStep | SmpStep;

export interface RequestEvents {
  start(request: CoreRequest): Status;
  /** Only for the abort path and an invalidation, which know that it is safe. */
  abort(request: CoreRequest): Status;
  completion(request: CoreRequest, code: number): void;
  frame(request: CoreRequest, frame: Frame): void;
  release(request: CoreRequest): Status;
}

const release = (request: CoreRequest): Status => request.machine.go("FINAL");

export const requestStates: StateSet<CoreRequest, RequestState, RequestEvents> = {
  name: "core request",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { CONSTRUCTED: "construct" } },
    CONSTRUCTED: {
      to: { STARTED: "start", FINAL: "release" },
      on: { release, start: (request) => request.machine.go("STARTED") },
    },
    STARTED: {
      to: { COMPLETED: "ended, or controller reset", ABORTING: "abort" },
      on: { abort: (request) => request.machine.go("ABORTING") },
      subs: [siliconSteps, dmaSteps, smpSteps, pioSteps, nonDataSteps, sspTaskSteps, softResetSteps, packetSteps],
    },
    ABORTING: {
      to: { COMPLETED: "abort complete, or controller reset" },
      enter(request): void {
        invariant(
          request.takenFrom?.node.isSafeToAbort,
          "a task is aborted only while its RNC is TX/RX-suspended or invalidating",
        );
        request.context.abort();
      },
      on: {
        // The task's own completion may still be in the queue. Ending on it would free the tag before the abort's
        // completion arrives, and that one would then hit the tag's next user.
        completion(request, code): void {
          if (code === Completion.ABORTED) request.end("TERMINATED");
        },
      },
    },
    COMPLETED: {
      to: { FINAL: "release" },
      enter: (request) => request.takenFrom?.requestEnded(request),
      on: { release },
    },
    FINAL: { to: { CONSTRUCTED: "construct" }, enter: (request) => request.recycle() },
  },
};
