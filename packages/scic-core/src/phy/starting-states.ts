import { AtaStatus, FisType, fisStatus, fisType, parseIdentifyFrame, SasProtocol } from "@scil/sas-wire";
import type { PhyState, StateDeclaration, Status, SubStateSet } from "@scil/sci-base";
import type { CorePhy } from "./phy.js";
import type { PhyEvents } from "./states.js";

export type PhyStartingState =
  | "AWAIT_OSSP_EN"
  | "AWAIT_SAS_SPEED_EN"
  | "AWAIT_IAF_UF"
  | "AWAIT_SAS_POWER"
  | "AWAIT_SATA_POWER"
  | "AWAIT_SATA_PHY_EN"
  | "AWAIT_SATA_SPEED_EN"
  | "AWAIT_SIG_FIS_UF"
  | "GIVEN_UP";

const SIGNAL_WAIT_MS = 100;
const SATA_TRAINING_TIMEOUT_MS = 250;
const SIGNATURE_TIMEOUT_MS = 25_000;
const MAX_SATA_TIMEOUTS = 3;

type Actions = Pick<StateDeclaration<CorePhy, never, PhyEvents>, "enter" | "exit">;

const timed = (timeoutMs: number): Actions => ({
  enter: (phy) => phy.timer.start(timeoutMs),
  exit: (phy) => phy.timer.stop(),
});

const waitingForPower: Actions = {
  enter: (phy) => phy.controller.spinUp.request(phy),
  exit: (phy) => phy.controller.spinUp.withdraw(phy),
};

const sasDetected = (phy: CorePhy): Status => phy.machine.go("AWAIT_SAS_SPEED_EN");
const sataHeld = (phy: CorePhy): Status => phy.machine.go("AWAIT_SATA_POWER");

function sataTimeout(phy: CorePhy): void {
  phy.machine.go(++phy.sataTimeouts < MAX_SATA_TIMEOUTS ? "STARTING" : "GIVEN_UP");
}

/** The try that is under way may have met a fault that has since gone, so it must not be the last. */
function forgiveTimeouts(phy: CorePhy): Status {
  phy.sataTimeouts = 0;
  return "SUCCESS";
}

const afterSataTimeout = { STARTING: "timeout", GIVEN_UP: "third timeout" } as const;

export const phyStartingStates: SubStateSet<CorePhy, PhyStartingState, PhyState, PhyEvents> = {
  name: "core phy STARTING",
  initial: "AWAIT_OSSP_EN",
  states: {
    AWAIT_OSSP_EN: {
      to: { AWAIT_SAS_SPEED_EN: "SAS phy detected", AWAIT_SATA_POWER: "SATA spin-up hold" },
      // A phy that stays silent this long counts as empty, though it goes on listening.
      ...timed(SIGNAL_WAIT_MS),
      on: { sasDetected, sataHeld, timeout: (phy) => phy.controller.machine.on.progress(phy.controller) },
    },
    AWAIT_SAS_SPEED_EN: {
      to: { AWAIT_IAF_UF: "speed event", AWAIT_SATA_POWER: "SATA spin-up hold" },
      enter: (phy) => phy.hardware.holdSataSpinUp(),
      on: {
        sataHeld,
        speed(phy, protocol, rate): void {
          if (protocol !== "sas") return;
          phy.rate = rate;
          phy.machine.go("AWAIT_IAF_UF");
        },
      },
    },
    AWAIT_IAF_UF: {
      to: { AWAIT_SAS_POWER: "IDENTIFY from an end device", READY: "IDENTIFY from an expander" },
      on: {
        frame(phy, frame): void {
          phy.identify = frame.kind === "address" && !frame.damaged ? parseIdentifyFrame(frame.bytes) : undefined;
          if (phy.identify)
            phy.machine.go(phy.identify.targetProtocols & SasProtocol.SMP ? "READY" : "AWAIT_SAS_POWER");
        },
      },
    },
    AWAIT_SAS_POWER: {
      to: { READY: "power granted" },
      ...waitingForPower,
      on: {
        powerGranted(phy): void {
          phy.hardware.notifySpinUp();
          phy.machine.go("READY");
        },
      },
    },
    AWAIT_SATA_POWER: {
      to: { AWAIT_SATA_PHY_EN: "power granted", AWAIT_SAS_SPEED_EN: "SAS phy detected" },
      ...waitingForPower,
      on: {
        sasDetected,
        powerGranted(phy): void {
          phy.hardware.releaseSataSpinUp();
          phy.machine.go("AWAIT_SATA_PHY_EN");
        },
      },
    },
    AWAIT_SATA_PHY_EN: {
      to: { AWAIT_SATA_SPEED_EN: "SATA phy detected", AWAIT_SAS_SPEED_EN: "SAS phy detected", ...afterSataTimeout },
      ...timed(SATA_TRAINING_TIMEOUT_MS),
      on: {
        sasDetected,
        timeout: sataTimeout,
        retry: forgiveTimeouts,
        sataDetected: (phy) => phy.machine.go("AWAIT_SATA_SPEED_EN"),
      },
    },
    AWAIT_SATA_SPEED_EN: {
      to: { AWAIT_SIG_FIS_UF: "speed event", ...afterSataTimeout },
      ...timed(SATA_TRAINING_TIMEOUT_MS),
      on: {
        timeout: sataTimeout,
        retry: forgiveTimeouts,
        speed(phy, protocol, rate): void {
          if (protocol !== "sata") return;
          phy.rate = rate;
          phy.hardware.resumeProtocolEngine();
          phy.machine.go("AWAIT_SIG_FIS_UF");
        },
      },
    },
    AWAIT_SIG_FIS_UF: {
      to: { READY: "signature FIS", ...afterSataTimeout },
      ...timed(SIGNATURE_TIMEOUT_MS),
      on: {
        timeout: sataTimeout,
        retry: forgiveTimeouts,
        frame(phy, { kind, damaged, bytes }): void {
          if (kind !== "fis" || damaged || fisType(bytes) !== FisType.REGISTER_D2H) return;
          if (!(fisStatus(bytes) & AtaStatus.BSY)) phy.machine.go("READY");
        },
      },
    },
    GIVEN_UP: {
      to: { STARTING: "retry, or a new device" },
      enter(phy): void {
        phy.controller.platform.log.write("problem", phy.name, "the SATA device never finished its reset");
        phy.sataTimeouts = 0;
        phy.controller.machine.on.progress(phy.controller);
      },
      on: {
        retry: (phy) => phy.machine.go("STARTING"),
        sasDetected: (phy) => phy.machine.go("STARTING"),
        sataDetected: (phy) => phy.machine.go("STARTING"),
      },
    },
  },
};
