import {
  buildSmpRequest,
  type PhyReport,
  parseDiscover,
  SmpFunction,
  type SmpRequest,
  SmpResult,
  smpResult,
  trimSmpResponse,
} from "@scil/sas-wire";
import { StateMachine, type StateSet, type Timer } from "@scil/sci-base";
import type { RemoteDevice } from "../remote-device/remote-device.js";
import type { ExpanderRecord } from "./expander-record.js";

const RETRY_GAP_MS = 39;
/** A lost request has already cost its timeout. A busy or garbled answer costs only the gap. */
const MAX_TRIES = { lost: 3, refused: 64 } as const;

/** Sends one SMP frame on an internal request. Gives undefined if no answer to it comes. */
export function exchangeSmp(
  expander: RemoteDevice,
  frame: Uint8Array,
  done: (response: Uint8Array | undefined, lost: boolean) => void,
): void {
  expander.controller.internal.send({
    device: expander,
    construct: (request) => request.constructSmp(frame),
    done({ status, response }): void {
      done(
        status === "RESPONSE_VALID" && response ? trimSmpResponse(frame, response) : undefined,
        status === "TIMEOUT" || status === "TERMINATED",
      );
    },
  });
}

/** A piece of work with one expander. Its machine begins in INITIAL, and nothing happens after it is cancelled. */
export abstract class SmpActivity {
  readonly name: string;
  private cancelled = false;
  private timer: Timer | undefined = undefined;

  constructor(
    readonly expander: RemoteDevice,
    readonly record: ExpanderRecord,
  ) {
    this.name = expander.name;
  }

  get nowMs(): number {
    return this.expander.controller.platform.clock.nowMs;
  }

  cancel(): void {
    this.cancelled = true;
    this.timer?.stop();
  }

  wait(delayMs: number, next: () => void): void {
    this.timer = this.expander.controller.platform.clock.timer(next);
    this.timer.start(delayMs);
  }

  /** Gives the expander's answer, which may be a refusal, or undefined when the retries have run out. */
  ask(
    request: SmpRequest,
    answered: (response: Uint8Array | undefined) => void,
    tries = { lost: 0, refused: 0 },
  ): void {
    exchangeSmp(this.expander, buildSmpRequest(request), (response, lost) => {
      if (this.cancelled) return;
      const trouble = lost ? "lost" : "refused";
      if (response && smpResult(response) !== SmpResult.BUSY) answered(response);
      else if (++tries[trouble] >= MAX_TRIES[trouble] || !this.expander.core) answered(undefined);
      else this.wait(RETRY_GAP_MS, () => this.ask(request, answered, tries));
    });
  }

  /** Reads one phy into the record. `report` is undefined for a phy that is vacant, or was not read. */
  discover(phy: number, done: (answered: boolean, report: PhyReport | undefined) => void): void {
    this.ask({ smpFunction: SmpFunction.DISCOVER, phy }, (response) => {
      const report = accepted(response) ? parseDiscover(response) : undefined;
      const answered = response !== undefined && (report === undefined || report.phy === phy);
      if (answered) this.record.phys[phy] = report;
      done(answered, answered ? report : undefined);
    });
  }
}

export function accepted(response: Uint8Array | undefined): response is Uint8Array {
  return response !== undefined && smpResult(response) === SmpResult.ACCEPTED;
}

/** The machine of an activity. Answers drive it through the callbacks of its entry actions, so it has no events. */
export function machineOf<Activity extends SmpActivity, State extends string>(
  states: StateSet<Activity, State, object>,
  activity: NoInfer<Activity>,
): StateMachine<Activity, State, object> {
  return new StateMachine(states, activity, activity.expander.controller.platform.log);
}
