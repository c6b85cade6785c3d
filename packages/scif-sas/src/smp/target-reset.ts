import { PhyCondition, PhyOperation, SmpFunction } from "@scil/sas-wire";
import type { StateMachine, StateSet, Status } from "@scil/sci-base";
import type { RemoteDevice } from "../remote-device/remote-device.js";
import { machineOf, SmpActivity } from "./activity.js";
import { type ExpanderRecord, isSataWaiting, isUp } from "./expander-record.js";

type ResetState = "INITIAL" | "PHY_CONTROL" | "POLLING" | "BACK" | "LOST" | "FAILED";

const POLL_MS = 20;

/** Hard-resets a device through its expander's phy, and watches that phy until the device is back. */
export class TargetReset extends SmpActivity {
  readonly machine: StateMachine<TargetReset, ResetState, object> = machineOf(targetResetStates, this);
  readonly deadlineMs: number;

  constructor(
    expander: RemoteDevice,
    record: ExpanderRecord,
    readonly target: RemoteDevice,
    timeoutMs: number,
    readonly done: (status: Status) => void,
  ) {
    super(expander, record);
    this.deadlineMs = this.nowMs + timeoutMs;
    this.machine.go("PHY_CONTROL");
  }
}

function poll(reset: TargetReset): void {
  const { target, machine } = reset;
  reset.wait(POLL_MS, () =>
    reset.discover(target.placement.phy, (answered, report) => {
      if (!answered) return machine.go("FAILED");
      if (report && isUp(report) && report.attachedAddress === target.sasAddress) {
        // The reset has raised the phy's change count, which must not look like another disk to discovery.
        target.phyChangeCount = report.changeCount;
        return machine.go("BACK");
      }
      const comingUp =
        report &&
        report.rateCode !== PhyCondition.SPINUP_HOLD &&
        (report.rateCode === PhyCondition.RESETTING || isSataWaiting(report));
      return comingUp && reset.nowMs < reset.deadlineMs ? poll(reset) : machine.go("LOST");
    }),
  );
}

export const targetResetStates: StateSet<TargetReset, ResetState, object> = {
  name: "SMP target reset",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { PHY_CONTROL: "start" } },
    PHY_CONTROL: {
      to: { POLLING: "any answer", FAILED: "no answer" },
      enter(reset): void {
        const request = {
          smpFunction: SmpFunction.PHY_CONTROL,
          phy: reset.target.placement.phy,
          operation: PhyOperation.HARD_RESET,
        };
        reset.ask(request, (response) => reset.machine.go(response ? "POLLING" : "FAILED"));
      },
    },
    POLLING: {
      to: { BACK: "the same address is up", LOST: "empty, another device, or timeout", FAILED: "no answer" },
      enter: poll,
    },
    BACK: { enter: (reset) => reset.done("SUCCESS") },
    LOST: {
      // Stopping the device ends its task, and the user need not climb to a controller reset for a disk that is gone.
      enter({ target }): void {
        target.domain.removeDevice(target);
        target.domain.machine.on.portChanged(target.domain);
      },
    },
    FAILED: { enter: (reset) => reset.done("FAILURE") },
  },
};
