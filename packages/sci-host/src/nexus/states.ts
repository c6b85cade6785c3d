import type { StateSet, Status } from "@scil/sci-base";
import type { Io, TaskKind } from "@scil/scif-sas";
import type { Nexus } from "./nexus.js";
import { probe } from "./probe.js";

/** The ladder, from the mildest remedy to the last. */
const RUNGS = ["ABORTING", "RESETTING_UNIT", "RESETTING_LINK", "RESETTING_CONTROLLER", "OFFLINE"] as const;

export type NexusState = "INITIAL" | "PROBING" | "RUNNING" | "MANAGING" | (typeof RUNGS)[number] | "GONE";

export interface NexusEvents {
  start(nexus: Nexus): void;
  pump(nexus: Nexus): void;
  /** A command has timed out, or its user wants it back. */
  overdue(nexus: Nexus): void;
  needsReset(nexus: Nexus): void;
  rescan(nexus: Nexus): void;
  deviceStopped(nexus: Nexus): void;
}

const deviceStopped = (nexus: Nexus): Status => nexus.machine.go("GONE");

/** Takes the next step of the ladder, and at least the one that is named. */
function climb(nexus: Nexus, atLeast: (typeof RUNGS)[number]): void {
  const rung = Math.max(nexus.rung, RUNGS.indexOf(atLeast));
  const state = RUNGS[rung] ?? "OFFLINE";
  nexus.rung = rung + 1;
  // A device that has never answered is not worth disturbing all the others for.
  nexus.machine.go(state === "RESETTING_CONTROLLER" && !nexus.queue ? "OFFLINE" : state);
}

/** Wraps a callback so that it does nothing once the nexus has moved on. */
function whileCurrent<Result>(nexus: Nexus, act: (result: Result) => void): (result: Result) => void {
  const step = ++nexus.step;
  return (result) => {
    if (nexus.step === step) act(result);
  };
}

function note(nexus: Nexus, text: string): void {
  nexus.adapter.services.log.write("recovery", nexus.name, text);
}

function send(nexus: Nexus, kind: TaskKind, io: Io | undefined, done: (status: Status) => void): void {
  note(nexus, `sending ${kind.replaceAll("_", " ")}`);
  const status = nexus.remote.startTask({ kind, io, done });
  if (status !== "SUCCESS") done(status);
}

function remedy(nexus: Nexus, kind: TaskKind, io?: Io): void {
  const done = whileCurrent(nexus, (status: Status) => {
    if (status === "SUCCESS") nexus.machine.go("PROBING");
    else climb(nexus, "RESETTING_UNIT");
  });
  nexus.dropQuestions();
  send(nexus, kind, io, done);
}

function manage(nexus: Nexus): void {
  const management = nexus.queue?.managements.shift();
  if (!management) return;
  const { kind } = management;
  const moveOn = whileCurrent(nexus, (status: Status) => {
    // Only a reset of the link can bring up another disk. After any other, the unit attention is left for the user.
    if (status !== "SUCCESS") climb(nexus, "RESETTING_UNIT");
    else nexus.machine.go(kind === "HARD_RESET" || kind === "I_T_NEXUS_RESET" ? "PROBING" : "RUNNING");
  });
  send(nexus, kind, undefined, (status) => {
    nexus.endAborted();
    moveOn(status);
    management.done(status === "SUCCESS");
  });
}

function recoverOverdue(nexus: Nexus): void {
  const overdue = nexus.active.filter((command) => command.overdue);
  if (overdue.length === 0) return;
  // A command that times out again shows that the last remedy did not reach the cause.
  nexus.rung = Math.max(...overdue.map((command) => (command.aborted ? 0 : Math.min(command.timeouts, 2))));
  climb(nexus, "ABORTING");
}

const afterTask = { PROBING: "the task succeeded", GONE: "the device stopped" } as const;

export const nexusStates: StateSet<Nexus, NexusState, NexusEvents> = {
  name: "host nexus",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { PROBING: "the device started" }, on: { start: (nexus) => nexus.machine.go("PROBING") } },
    PROBING: {
      to: {
        RUNNING: "the device answers",
        RESETTING_UNIT: "no answer",
        RESETTING_LINK: "no answer after a unit reset",
        RESETTING_CONTROLLER: "no answer after a hard reset",
        OFFLINE: "a new device gives no answer after a hard reset",
        GONE: "the device stopped",
      },
      enter(nexus): void {
        probe(
          nexus,
          whileCurrent(nexus, (identity) => {
            if (!identity) {
              climb(nexus, "RESETTING_UNIT");
              return;
            }
            if (nexus.rung > 0) note(nexus, "the device answers again");
            nexus.adapter.services.registry.bind(nexus, identity);
            nexus.machine.go("RUNNING");
          }),
        );
      },
      on: {
        deviceStopped,
        pump: (nexus) => nexus.startQuestions(),
        needsReset: (nexus) => climb(nexus, "RESETTING_UNIT"),
        overdue(nexus): void {
          if (nexus.active.some((command) => command.probing && command.overdue)) climb(nexus, "RESETTING_UNIT");
        },
      },
    },
    RUNNING: {
      to: {
        ABORTING: "timeout",
        RESETTING_UNIT: "reset required, or second timeout",
        RESETTING_LINK: "third timeout",
        MANAGING: "a user's task management function",
        GONE: "the device stopped",
      },
      enter(nexus): void {
        nexus.rung = 0;
        nexus.owedRescan = false;
        nexus.releaseParked();
        nexus.machine.on.overdue(nexus);
        nexus.pump();
      },
      on: {
        deviceStopped,
        overdue: recoverOverdue,
        needsReset: (nexus) => climb(nexus, "RESETTING_UNIT"),
        pump(nexus): void {
          const { queue } = nexus;
          if (queue && queue.managements.length > 0) nexus.machine.go("MANAGING");
          else if (queue) nexus.startFrom(queue.waiting);
        },
      },
    },
    MANAGING: {
      to: {
        RUNNING: "the task succeeded",
        PROBING: "the link was reset",
        RESETTING_UNIT: "the task failed",
        GONE: "the device stopped",
      },
      enter: manage,
      on: { deviceStopped },
    },
    ABORTING: {
      to: { ...afterTask, RESETTING_UNIT: "the task failed" },
      enter(nexus): void {
        const [only, other] = nexus.active.filter((command) => command.overdue);
        if (other) remedy(nexus, "ABORT_TASK_SET");
        else remedy(nexus, "ABORT_TASK", only);
      },
      on: { deviceStopped },
    },
    RESETTING_UNIT: {
      to: { ...afterTask, RESETTING_LINK: "the task failed" },
      enter: (nexus) => remedy(nexus, "LOGICAL_UNIT_RESET"),
      on: { deviceStopped },
    },
    RESETTING_LINK: {
      to: { ...afterTask, RESETTING_CONTROLLER: "the task failed", OFFLINE: "the task failed on a new device" },
      enter: (nexus) => remedy(nexus, "HARD_RESET"),
      on: { deviceStopped },
    },
    RESETTING_CONTROLLER: {
      to: { GONE: "the reset stops every device" },
      enter(nexus): void {
        nexus.step++;
        note(nexus, "resetting the controller");
        nexus.adapter.resetSoon();
      },
      on: { deviceStopped },
    },
    OFFLINE: {
      to: { RESETTING_LINK: "rescan", GONE: "the device stopped" },
      enter(nexus): void {
        if (nexus.owedRescan) {
          nexus.machine.on.rescan(nexus);
          return;
        }
        nexus.step++;
        nexus.adapter.services.log.write("problem", nexus.name, "the device does not answer, and is now offline");
        const done = (): void => {
          nexus.terminating = false;
          if (nexus.owedRescan) nexus.machine.on.rescan(nexus);
        };
        nexus.terminating = true;
        if (nexus.remote.startTask({ kind: "TERMINATE", done }) !== "SUCCESS") nexus.terminating = false;
        nexus.dropQuestions();
      },
      on: {
        deviceStopped,
        rescan(nexus): void {
          if (nexus.terminating) return;
          nexus.owedRescan = false;
          nexus.rung = 0;
          climb(nexus, "RESETTING_LINK");
        },
      },
    },
    GONE: {
      enter(nexus): void {
        nexus.step++;
        nexus.releaseParked();
        nexus.adapter.services.registry.unbind(nexus);
      },
    },
  },
};
