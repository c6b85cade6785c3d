import type { DomainState, StateSet, Status } from "@scil/sci-base";
import { AffiliationClearing } from "../smp/clear-affiliations.js";
import type { Domain } from "./domain.js";

export interface DomainEvents {
  start(domain: Domain): Status;
  stop(domain: Domain): Status;
  discover(domain: Domain): Status;
  discoveryEnded(domain: Domain, status: Status): void;
  devicesSettled(domain: Domain): void;
  portReady(domain: Domain): void;
  portLost(domain: Domain): void;
  portChanged(domain: Domain): void;
}

const start = (domain: Domain): Status => domain.machine.go("STARTING");
const stop = (domain: Domain): Status => domain.machine.go("STOPPING");

/** End devices stop first. Each expander stays until the affiliations of its SATA disks have been cleared. */
function continueStopping(domain: Domain): void {
  if (domain.clearing || domain.machine.state !== "STOPPING") return;
  for (const device of [...domain.devices.values()])
    if (!domain.toClear.includes(device)) device.machine.on.stop(device);
  if (domain.changing.size > 0) return;
  const [expander] = domain.toClear;
  if (!expander?.expander) {
    domain.machine.go("STOPPED");
    return;
  }
  const cleared = (): void => {
    domain.clearing = undefined;
    domain.toClear.shift();
    continueStopping(domain);
  };
  const clearing = new AffiliationClearing(expander, expander.expander, cleared);
  if (clearing.machine.state !== "DONE") domain.clearing = clearing;
}

function stopAtOnce(domain: Domain): Status {
  domain.cancelActivities();
  continueStopping(domain);
  return "SUCCESS";
}

function controllerRuns({ controller }: Domain): boolean {
  return controller.state === "STARTING" || controller.state === "READY";
}

export const domainStates: StateSet<Domain, DomainState, DomainEvents> = {
  name: "domain",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { STARTING: "start" }, on: { start } },
    STARTING: {
      to: { READY: "port ready", STOPPING: "stop" },
      enter(domain): void {
        if (domain.port.attached) domain.machine.on.portReady(domain);
      },
      on: {
        stop,
        portReady(domain): void {
          domain.machine.go("READY");
          domain.announceChange();
        },
      },
    },
    READY: {
      to: { DISCOVERING: "discover", STOPPING: "stop, or port lost" },
      on: {
        stop,
        portLost: stop,
        portChanged: (domain) => domain.announceChange(),
        discover: (domain) => domain.machine.go("DISCOVERING"),
      },
    },
    DISCOVERING: {
      to: { READY: "discovery ended", STOPPING: "stop, or port lost" },
      enter(domain): void {
        domain.changePending = false;
        domain.discovery.machine.on.start(domain.discovery);
      },
      on: {
        stop,
        portLost: stop,
        devicesSettled: (domain) => domain.discovery.machine.on.devicesSettled(domain.discovery),
        portChanged(domain): void {
          domain.changePending = true;
        },
        discoveryEnded(domain, status): void {
          domain.machine.go("READY");
          domain.controller.user.discoveryEnded?.(domain, status);
          if (domain.changePending) domain.announceChange();
        },
      },
    },
    STOPPING: {
      to: { STOPPED: "the last device stopped" },
      enter(domain): void {
        domain.changePending = false;
        domain.cancelActivities();
        const orderly = domain.controller.state === "STOPPING" && domain.port.attached !== undefined;
        if (orderly) domain.toClear = [...domain.devices.values()].filter((device) => device.expander && device.core);
        continueStopping(domain);
      },
      on: { devicesSettled: continueStopping, stop: stopAtOnce, portLost: stopAtOnce },
    },
    STOPPED: {
      to: { STARTING: "start, or discover" },
      enter(domain): void {
        if (controllerRuns(domain)) domain.announceChange();
        else domain.controller.machine.on.domainStopped(domain.controller);
      },
      exit(domain): void {
        domain.changePending = false;
      },
      on: {
        start,
        stop(domain): Status {
          domain.changePending = false;
          return "SUCCESS";
        },
        discover(domain): Status {
          if (!controllerRuns(domain)) return "INVALID_STATE";
          domain.removeDevices();
          return start(domain);
        },
      },
    },
  },
};
