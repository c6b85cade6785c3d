import { PhyCondition, PhyOperation, type PhyReport, SmpFunction, smpRateCode, smpRateOf } from "@scil/sas-wire";
import type { StateMachine, StateSet } from "@scil/sci-base";
import type { RemoteDevice } from "../remote-device/remote-device.js";
import { machineOf, SmpActivity } from "./activity.js";
import { type ExpanderRecord, isSataWaiting, protocolOf } from "./expander-record.js";

type ReleaseState = "INITIAL" | "RELEASING" | "WAITING" | "DONE";

const SETTLE_MS = 100;
const SIGNATURE_TIMEOUT_MS = 25_000;
const MAX_ATTEMPTS = 3;

/** Whether a SATA link is faster than the path to its expander, which its bridge cannot bear. */
export function outrunsPath(phy: PhyReport, expander: RemoteDevice): boolean {
  return protocolOf(phy) === "stp" && (smpRateOf(phy.rateCode) ?? 0) > expander.placement.rate;
}

/** The SATA phys that need a link reset, each with the time from which it may have one. */
export function physToRelease(expander: RemoteDevice, record: ExpanderRecord): { phy: number; dueMs: number }[] {
  return record.phys.flatMap((report, phy) => {
    const owned = report && expander.domain.devices.get(report.attachedAddress)?.linkReset !== undefined;
    if (report?.rateCode === PhyCondition.RESETTING || owned) return [];
    const needed = report && (isSataWaiting(report) || outrunsPath(report, expander));
    // A held disk is a new arrival, whatever became of the one before it.
    if (!needed || report.rateCode === PhyCondition.SPINUP_HOLD) record.releases.delete(phy);
    const { attempts = 0, nextMs = 0 } = record.releases.get(phy) ?? {};
    return needed && attempts < MAX_ATTEMPTS ? [{ phy, dueMs: nextMs }] : [];
  });
}

/**
 * Resets the links of SATA disks that are held, silent or too fast for their path. The expander's next change count
 * tells what became of them.
 */
export class SpinUpRelease extends SmpActivity {
  readonly machine: StateMachine<SpinUpRelease, ReleaseState, object> = machineOf(releaseStates, this);

  constructor(
    expander: RemoteDevice,
    record: ExpanderRecord,
    readonly phys: number[],
    readonly done: () => void,
  ) {
    super(expander, record);
    this.machine.go("RELEASING");
  }
}

function releaseNext(release: SpinUpRelease): void {
  const { record, expander, machine } = release;
  const phy = release.phys.shift();
  if (phy === undefined) {
    machine.go("WAITING");
    return;
  }
  record.releases.set(phy, {
    attempts: (record.releases.get(phy)?.attempts ?? 0) + 1,
    nextMs: release.nowMs + SIGNATURE_TIMEOUT_MS,
  });
  // The disk may be faster than it has shown so far, so a slow path always limits its phy.
  const maxRateCode = expander.placement.rate < 6 ? smpRateCode(expander.placement.rate) : 0;
  const request = { smpFunction: SmpFunction.PHY_CONTROL, phy, operation: PhyOperation.LINK_RESET, maxRateCode };
  release.ask(request, (response) => (response ? releaseNext(release) : machine.go("WAITING")));
}

export const releaseStates: StateSet<SpinUpRelease, ReleaseState, object> = {
  name: "SMP spin-up hold release",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { RELEASING: "start" } },
    RELEASING: { to: { WAITING: "the last phy is reset" }, enter: releaseNext },
    WAITING: {
      to: { DONE: "the links have had their time" },
      enter: (release) => release.wait(SETTLE_MS, () => release.machine.go("DONE")),
    },
    DONE: { enter: (release) => release.done() },
  },
};
