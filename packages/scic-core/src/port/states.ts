import type { PortState, StateSet, Status, SubStateSet } from "@scil/sci-base";
import type { CorePhy } from "../phy/phy.js";
import type { CorePort, PortReset } from "./port.js";

export type PortReadyState = "WAITING" | "OPERATIONAL" | "CONFIGURING";

export interface PortEvents {
  start(port: CorePort): Status;
  stop(port: CorePort): Status;
  hardReset(port: CorePort, reset: PortReset): Status;
  membersChanged(port: CorePort): void;
  /** A phy that kept its place through a hard reset has its link again. */
  linkReturned(port: CorePort, phy: CorePhy): void;
  broadcast(port: CorePort): void;
  timeout(port: CorePort): void;
}

const stop = (port: CorePort): Status => port.machine.go("STOPPING");

function endReset(port: CorePort, status: Status): void {
  const reset = port.reset;
  port.reset = undefined;
  reset?.done(status);
}

const readyStates: SubStateSet<CorePort, PortReadyState, PortState, PortEvents> = {
  name: "core port READY",
  initial: "WAITING",
  states: {
    WAITING: {
      to: { OPERATIONAL: "a phy is active" },
      enter(port): void {
        if (port.phys.length > 0) port.machine.go("OPERATIONAL");
        else port.hardware.suspendScheduler();
      },
      on: {
        membersChanged(port): void {
          port.machine.go("OPERATIONAL");
          port.controller.listener.portReady(port);
        },
      },
    },
    OPERATIONAL: {
      to: { CONFIGURING: "a phy joins or leaves", RESETTING: "hard reset" },
      enter: (port) => port.hardware.resumeScheduler(port.controller.configuration.sasAddress),
      on: {
        membersChanged: (port) => port.machine.go("CONFIGURING"),
        broadcast: (port) => port.controller.listener.portChanged(port),
        hardReset(port, reset): Status {
          port.reset = reset;
          return port.machine.go("RESETTING");
        },
      },
    },
    CONFIGURING: {
      to: { OPERATIONAL: "phys remain", WAITING: "no phy remains" },
      enter(port): void {
        const { listener } = port.controller;
        const alive = port.phys.length > 0;
        port.machine.go(alive ? "OPERATIONAL" : "WAITING");
        if (alive) listener.portChanged(port);
        else listener.portLost(port);
      },
    },
  },
};

export const portStates: StateSet<CorePort, PortState, PortEvents> = {
  name: "core port",
  initial: "STOPPED",
  states: {
    STOPPED: {
      to: { READY: "start" },
      on: {
        start: (port) => port.machine.go("READY"),
      },
    },
    READY: { to: { STOPPING: "stop" }, on: { stop }, subs: [readyStates] },
    RESETTING: {
      to: { READY: "the link is back", FAILED: "timeout, or another device", STOPPING: "stop" },
      enter(port): void {
        if (!port.reset) return;
        port.hardware.suspendScheduler();
        port.timer.start(port.reset.timeoutMs);
        port.reset.phy.machine.on.hardReset(port.reset.phy);
      },
      exit: (port) => port.timer.stop(),
      on: {
        stop,
        timeout: (port) => port.machine.go("FAILED"),
        linkReturned(port, phy): void {
          if (!port.leadsTo(phy)) {
            port.machine.go("FAILED");
            return;
          }
          port.activate(phy);
          port.machine.go("READY");
          endReset(port, "SUCCESS");
        },
      },
    },
    FAILED: {
      to: { READY: "the reset phy is taken out" },
      enter(port): void {
        if (port.reset) port.remove(port.reset.phy);
        port.machine.go("READY");
        if (port.phys.length === 0) port.controller.listener.portLost(port);
        endReset(port, "TIMEOUT");
      },
    },
    STOPPING: {
      to: { STOPPED: "phys released" },
      enter(port): void {
        port.reset = undefined;
        for (const phy of port.phys) port.remove(phy);
        port.hardware.disableScheduler();
        port.machine.go("STOPPED");
      },
    },
  },
};
