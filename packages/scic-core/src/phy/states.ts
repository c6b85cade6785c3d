import type { LinkRate } from "@scil/sas-wire";
import type { PhyState, StateSet, Status } from "@scil/sci-base";
import type { Frame } from "../hardware/notifications.js";
import type { CorePhy } from "./phy.js";
import { phyStartingStates } from "./starting-states.js";

export interface PhyEvents {
  initialize(phy: CorePhy): Status;
  start(phy: CorePhy): Status;
  stop(phy: CorePhy): Status;
  hardReset(phy: CorePhy): Status;
  retry(phy: CorePhy): Status;
  powerGranted(phy: CorePhy): void;
  timeout(phy: CorePhy): void;
  frame(phy: CorePhy, frame: Frame): void;
  sasDetected(phy: CorePhy): void;
  sataHeld(phy: CorePhy): void;
  sataDetected(phy: CorePhy): void;
  speed(phy: CorePhy, protocol: "sas" | "sata", rate: LinkRate): void;
  linkFailed(phy: CorePhy): void;
  hardResetSent(phy: CorePhy): void;
  broadcast(phy: CorePhy): void;
}

const start = (phy: CorePhy): Status => phy.machine.go("STARTING");
const stop = (phy: CorePhy): Status => phy.machine.go("STOPPED");

function programPhy(phy: CorePhy): Status {
  const { sasAddress, linkRate = 6 } = phy.controller.configuration;
  phy.hardware.initialize(sasAddress, linkRate);
  phy.sataTimeouts = 0;
  return "SUCCESS";
}

function restartAfterFailure(phy: CorePhy): void {
  // The next thing on this cable may be another device, which has used up no patience yet.
  phy.sataTimeouts = 0;
  start(phy);
}

export const phyStates: StateSet<CorePhy, PhyState, PhyEvents> = {
  name: "core phy",
  initial: "INITIAL",
  states: {
    INITIAL: {
      to: { STOPPED: "initialize" },
      on: {
        initialize(phy): Status {
          programPhy(phy);
          return stop(phy);
        },
      },
    },
    STOPPED: {
      to: { STARTING: "start" },
      enter: (phy) => phy.hardware.stopLink(),
      on: { initialize: programPhy, start },
    },
    STARTING: {
      to: { STARTING: "link failure", STOPPED: "stop" },
      enter(phy): void {
        phy.identify = undefined;
        phy.hardware.stopLink();
        phy.hardware.startLink();
      },
      on: { stop, linkFailed: restartAfterFailure },
      subs: [phyStartingStates],
    },
    READY: {
      to: { STARTING: "link failure", RESETTING: "hard reset", STOPPED: "stop" },
      enter(phy): void {
        phy.sataTimeouts = 0;
        phy.controller.linkUp(phy);
      },
      on: {
        stop,
        hardReset: (phy) => phy.machine.go("RESETTING"),
        broadcast: (phy) => phy.port?.machine.on.broadcast(phy.port),
        linkFailed(phy): void {
          start(phy);
          phy.port?.remove(phy);
        },
      },
    },
    RESETTING: {
      to: { STARTING: "reset sent", STOPPED: "stop" },
      enter(phy): void {
        // SATA has no HARD_RESET primitive: bringing the link up again is its reset.
        if (phy.identify) phy.hardware.sendHardReset();
        else start(phy);
      },
      on: { stop, hardResetSent: start, linkFailed: start },
    },
  },
};
