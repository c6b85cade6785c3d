import type { StateSet } from "@scil/sci-base";
import type { RemoteDevice } from "../remote-device/remote-device.js";
import { ExpanderScan } from "../smp/discover.js";
import { planRoutes, RouteConfiguration } from "../smp/route-table.js";
import { physToRelease, SpinUpRelease } from "../smp/spinup-release.js";
import type { Discovery } from "./discovery.js";
import { Survey } from "./survey.js";

export type DiscoveryState = "IDLE" | "CHOOSING" | "SCANNING" | "RELEASING" | "ROUTING" | "REMOVING" | "ADDING";

export interface DiscoveryEvents {
  start(discovery: Discovery): void;
  cancel(discovery: Discovery): void;
  /** No device of the domain is starting or stopping any more. */
  devicesSettled(discovery: Discovery): void;
}

const RETRY_MS = 5_000;
/** After this many runs in a row in which an expander could not be read, only a broadcast or a rescan starts another. */
const MAX_FAILED_RUNS = 3;

function cancel(discovery: Discovery): void {
  discovery.activity?.cancel();
  discovery.machine.go("IDLE");
}

/** Goes on at once if no device is starting or stopping, and otherwise when the last has. */
function onceSettled(next: (discovery: Discovery) => void): (discovery: Discovery) => void {
  return (discovery) => {
    if (discovery.domain.changing.size === 0) next(discovery);
  };
}

const chooseExpander = onceSettled((discovery) => {
  const expander = discovery.survey.expanders[discovery.walked];
  if (!expander) return discovery.machine.go("REMOVING");
  discovery.walked++;
  discovery.released = false;
  return discovery.machine.go("SCANNING");
});

function scan(discovery: Discovery): void {
  const { current: expander, survey, machine, domain } = discovery;
  const record = expander?.expander;
  if (!expander?.core || !record) {
    machine.go("CHOOSING");
    return;
  }
  discovery.activity = new ExpanderScan(expander, record, (outcome) => {
    if (outcome === "FAILED") {
      domain.controller.platform.log.write("discovery", expander.name, "the expander does not answer");
      discovery.failed = true;
      survey.keepChildrenOf(expander);
      return machine.go("CHOOSING");
    }
    if (!survey.checkUplinks(expander, record)) {
      // The walk may have passed over its rightful link as a loop, so it begins again without the illegal one.
      survey.forget(expander);
      for (const other of survey.expanders)
        if (other !== expander.placement.parent) other.expander?.reconsider(expander.sasAddress);
      domain.changePending = true;
      return machine.go("CHOOSING");
    }
    const waiting = physToRelease(expander, record);
    const { nowMs } = domain.controller.platform.clock;
    if (!discovery.released && waiting.some(({ dueMs }) => dueMs <= nowMs)) return machine.go("RELEASING");
    discovery.followUpMs = Math.min(discovery.followUpMs, ...waiting.map(({ dueMs }) => dueMs));
    survey.read(expander, record);
    discovery.toRoute = ancestorsToConfigure(expander);
    return machine.go("ROUTING");
  });
}

function release(discovery: Discovery): void {
  const { current: expander, domain } = discovery;
  if (!expander?.expander) return;
  const due = physToRelease(expander, expander.expander).filter(
    ({ dueMs }) => dueMs <= domain.controller.platform.clock.nowMs,
  );
  discovery.released = true;
  discovery.activity = new SpinUpRelease(
    expander,
    expander.expander,
    due.map(({ phy }) => phy),
    () => discovery.machine.go("SCANNING"),
  );
}

function ancestorsToConfigure({ placement: { parent } }: RemoteDevice): RemoteDevice[] {
  const above: RemoteDevice[] = [];
  for (let ancestor = parent; ancestor; ancestor = ancestor.placement.parent) above.unshift(ancestor);
  const inCharge = above.findIndex((ancestor) => ancestor.expander?.general?.configuresOthers);
  return inCharge < 0 ? above : above.slice(0, inCharge);
}

function routeNextAncestor(discovery: Discovery): void {
  const ancestor = discovery.toRoute.shift();
  if (!ancestor?.expander) {
    discovery.machine.go("CHOOSING");
    return;
  }
  const { writes, unrouted } = planRoutes(ancestor, ancestor.expander);
  for (const address of unrouted) discovery.survey.unrouted.add(address);
  if (writes.length === 0) routeNextAncestor(discovery);
  else {
    discovery.activity = new RouteConfiguration(ancestor, ancestor.expander, writes, (succeeded) => {
      discovery.failed ||= !succeeded;
      routeNextAncestor(discovery);
    });
  }
}

const addDevices = onceSettled((discovery) => discovery.machine.go("ADDING"));

const finish = onceSettled((discovery) => {
  const { domain, failed } = discovery;
  const { clock, log } = domain.controller.platform;
  discovery.failedRuns = failed ? discovery.failedRuns + 1 : 0;
  if (discovery.failedRuns === MAX_FAILED_RUNS)
    log.write("problem", domain.name, "an expander does not answer, so what is behind it may be out of date");
  const retry = failed && discovery.failedRuns < MAX_FAILED_RUNS;
  const delayMs = Math.min(retry ? RETRY_MS : Number.POSITIVE_INFINITY, discovery.followUpMs - clock.nowMs);
  if (Number.isFinite(delayMs) && !(failed && !retry)) discovery.followUp.start(Math.max(delayMs, 0));
  discovery.machine.go("IDLE");
  domain.machine.on.discoveryEnded(domain, failed ? "FAILURE" : "SUCCESS");
});

const cancelled = { IDLE: "cancelled" } as const;

export const discoveryStates: StateSet<Discovery, DiscoveryState, DiscoveryEvents> = {
  name: "discovery",
  initial: "IDLE",
  states: {
    IDLE: {
      to: { CHOOSING: "start" },
      on: {
        start(discovery): void {
          discovery.followUp.stop();
          discovery.followUpMs = Number.POSITIVE_INFINITY;
          discovery.survey = new Survey(discovery.domain);
          discovery.walked = 0;
          discovery.failed = false;
          discovery.survey.start();
          discovery.machine.go("CHOOSING");
        },
      },
    },
    CHOOSING: {
      to: { SCANNING: "the next expander has started", REMOVING: "no expander is left", ...cancelled },
      enter: chooseExpander,
      on: { cancel, devicesSettled: chooseExpander },
    },
    SCANNING: {
      to: {
        RELEASING: "SATA disks are held",
        ROUTING: "the phys are known",
        CHOOSING: "no answer, or an illegal link",
        ...cancelled,
      },
      enter: scan,
      on: { cancel },
    },
    RELEASING: { to: { SCANNING: "the links are reset", ...cancelled }, enter: release, on: { cancel } },
    ROUTING: { to: { CHOOSING: "the tables above are right", ...cancelled }, enter: routeNextAncestor, on: { cancel } },
    // All that has gone stops before anything new starts, so that no command can reach a disk's successor.
    REMOVING: {
      to: { ADDING: "the missing devices have stopped", ...cancelled },
      enter(discovery): void {
        discovery.survey.removeMissing();
        addDevices(discovery);
      },
      on: { cancel, devicesSettled: addDevices },
    },
    ADDING: {
      to: { IDLE: "the new devices have started, or cancelled" },
      enter(discovery): void {
        const { survey } = discovery;
        discovery.reportShortage(
          survey.addNew(),
          "the controller's remote node table is full, in which a SATA disk behind an expander takes three slots",
        );
        discovery.reportShortage(survey.unrouted.size, "an expander's route table is full");
        finish(discovery);
      },
      on: { cancel, devicesSettled: finish },
    },
  },
};
