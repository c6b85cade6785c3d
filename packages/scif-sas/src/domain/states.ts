import type { DomainState, StateSet, Status } from "@scil/sci-base";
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

function finishStopping(domain: Domain): void {
  if (domain.changing.size === 0) domain.machine.go("STOPPED");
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
        domain.discovery.start();
      },
      on: {
        stop,
        portLost: stop,
        devicesSettled: (domain) => domain.discovery.devicesSettled(),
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
        for (const device of [...domain.devices.values()]) device.machine.on.stop(device);
        if (domain.machine.state === "STOPPING") finishStopping(domain);
      },
      on: { devicesSettled: finishStopping },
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
