import { Fifo, StateMachine, type StateSet, type Timer } from "@scil/sci-base";
import type { CoreRequest } from "../request/request.js";
import type { CoreDevice } from "./remote-device.js";

type AbortState = "IDLE" | "SUSPENDING" | "TERMINATING" | "RESUMING";

interface AbortEvents {
  begin(path: AbortPath): void;
  cancel(path: AbortPath): void;
  nodeSuspended(path: AbortPath): void;
  requestEnded(path: AbortPath): void;
  nodeReady(path: AbortPath): void;
}

interface AbortJob {
  /** The request's tag, which goes stale if it ends by itself meanwhile. Undefined for all of the device's. */
  readonly tag: number | undefined;
  readonly done: () => void;
}

/** The whole sequence takes microseconds on sound silicon. */
const ABORT_TIMEOUT_MS = 10_000;

/**
 * Takes requests back from the silicon in the only order that it survives: suspend, terminate, resume.
 * Its queue holds at most one job for each of the device's requests and one for the device.
 */
export class AbortPath {
  readonly name: string;
  readonly machine: StateMachine<AbortPath, AbortState, AbortEvents>;
  readonly jobs = new Fifo<AbortJob>();
  readonly timer: Timer;

  constructor(readonly device: CoreDevice) {
    const { controller } = device;
    this.name = device.name;
    this.machine = new StateMachine<AbortPath, AbortState, AbortEvents>(abortStates, this, controller.platform.log);
    this.timer = controller.platform.clock.timer(() => controller.fail(`an abort on ${this.name} got no answer`));
  }

  get isIdle(): boolean {
    return this.machine.state === "IDLE";
  }

  get targets(): CoreRequest[] {
    const tag = this.jobs.first?.tag;
    return this.device.requests().filter((request) => tag === undefined || request.tag === tag);
  }
}

function cancel(path: AbortPath): void {
  path.jobs.extract();
  path.device.node.held = false;
  path.machine.go("IDLE");
}

function terminateWhenSafe(path: AbortPath): void {
  if (path.device.node.machine.state === "TX_RX_SUSPENDED") path.machine.go("TERMINATING");
}

function resumeWhenDrained(path: AbortPath): void {
  if (path.targets.length === 0) path.machine.go("RESUMING");
}

export const abortStates: StateSet<AbortPath, AbortState, AbortEvents> = {
  name: "abort path",
  initial: "IDLE",
  states: {
    IDLE: {
      to: { SUSPENDING: "terminate" },
      enter: (path) => path.timer.stop(),
      on: {
        begin(path): void {
          if (path.jobs.length > 0) path.machine.go("SUSPENDING");
        },
      },
    },
    SUSPENDING: {
      to: { TERMINATING: "RNC is TX/RX-suspended", IDLE: "device stops" },
      enter(path): void {
        path.timer.start(ABORT_TIMEOUT_MS);
        path.device.node.held = true;
        path.device.node.suspend("LINK_HANG");
        terminateWhenSafe(path);
      },
      on: { cancel, nodeSuspended: terminateWhenSafe },
    },
    TERMINATING: {
      to: { RESUMING: "the requests have ended", IDLE: "device stops" },
      enter(path): void {
        for (const request of path.targets) request.machine.on.abort(request);
        resumeWhenDrained(path);
      },
      on: { cancel, requestEnded: resumeWhenDrained },
    },
    RESUMING: {
      to: { IDLE: "RNC is ready, or device stops" },
      enter(path): void {
        path.device.node.held = false;
        path.device.node.resume();
      },
      on: {
        cancel,
        nodeReady(path): void {
          const job = path.jobs.shift();
          path.machine.go("IDLE");
          path.machine.on.begin(path);
          job?.done();
        },
      },
    },
  },
};
