import { PhyOperation, SmpFunction } from "@scil/sas-wire";
import type { StateMachine, StateSet } from "@scil/sci-base";
import type { RemoteDevice } from "../remote-device/remote-device.js";
import { machineOf, SmpActivity } from "./activity.js";
import { type ExpanderRecord, protocolOf } from "./expander-record.js";

type ClearingState = "INITIAL" | "CLEARING" | "DONE";

/** Lets go of an expander's SATA disks, so that another initiator can use them after this one has stopped. */
export class AffiliationClearing extends SmpActivity {
  readonly machine: StateMachine<AffiliationClearing, ClearingState, object> = machineOf(clearingStates, this);
  readonly phys: number[];

  constructor(
    expander: RemoteDevice,
    record: ExpanderRecord,
    readonly done: () => void,
  ) {
    super(expander, record);
    this.phys = record.links.filter((link) => protocolOf(link) === "stp").map((link) => link.phy);
    this.machine.go("CLEARING");
  }
}

function clearNext(clearing: AffiliationClearing): void {
  const phy = clearing.phys.shift();
  if (phy === undefined) clearing.machine.go("DONE");
  else {
    const request = { smpFunction: SmpFunction.PHY_CONTROL, phy, operation: PhyOperation.CLEAR_AFFILIATION };
    clearing.ask(request, (response) => (response ? clearNext(clearing) : clearing.machine.go("DONE")));
  }
}

export const clearingStates: StateSet<AffiliationClearing, ClearingState, object> = {
  name: "SMP clear affiliation",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { CLEARING: "start" } },
    CLEARING: { to: { DONE: "the last phy, or no answer" }, enter: clearNext },
    DONE: { enter: (clearing) => clearing.done() },
  },
};
