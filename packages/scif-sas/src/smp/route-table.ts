import { type SasAddress, SmpFunction } from "@scil/sas-wire";
import type { StateMachine, StateSet } from "@scil/sci-base";
import type { RemoteDevice } from "../remote-device/remote-device.js";
import { accepted, machineOf, SmpActivity } from "./activity.js";
import { type ExpanderRecord, protocolOf } from "./expander-record.js";

type RoutingState = "INITIAL" | "CONFIGURING" | "DONE" | "FAILED";

interface RouteWrite {
  readonly phy: number;
  readonly index: number;
  readonly address: SasAddress | undefined;
}

/** Stands in the record for an entry that an earlier driver may have left. */
const UNKNOWN: SasAddress = "unknown";

/** Every address that lies beyond an expander's own phys and those of the expanders below it. */
function addressesBelow(expander: RemoteDevice): SasAddress[] {
  return (expander.expander?.links ?? []).flatMap((link) => {
    if (protocolOf(link) !== "smp") return [link.attachedAddress];
    const child = expander.domain.devices.get(link.attachedAddress);
    return child?.placement.parent === expander ? [link.attachedAddress, ...addressesBelow(child)] : [];
  });
}

/**
 * The writes that bring an expander's tables up to date, and the addresses for which they have no room. An entry that
 * is still right is never moved, so that I/O through it goes on.
 */
export function planRoutes(
  expander: RemoteDevice,
  record: ExpanderRecord,
): { writes: RouteWrite[]; unrouted: SasAddress[] } {
  const plan: ReturnType<typeof planRoutes> = { writes: [], unrouted: [] };
  const indexes = record.general?.routeIndexes ?? 0;
  for (const { phy, routing, attachedAddress } of indexes > 0 ? record.links : []) {
    const child = expander.domain.devices.get(attachedAddress);
    if (routing !== "table" || !child?.expander || child.placement.parent !== expander) continue;
    const entries = record.routes.get(phy) ?? Array.from({ length: indexes }, () => UNKNOWN);
    record.routes.set(phy, entries);
    const missing = new Set(addressesBelow(child));
    const free = [...entries.keys()].filter((index) => !missing.delete(entries[index] ?? UNKNOWN));
    const additions = [...missing];
    for (const [place, index] of free.entries()) {
      if (entries[index] !== additions[place]) plan.writes.push({ phy, index, address: additions[place] });
    }
    plan.unrouted.push(...additions.slice(free.length));
  }
  return plan;
}

/** Fills the route tables of an expander that does not fill its own, and disables the entries that are left over. */
export class RouteConfiguration extends SmpActivity {
  readonly machine: StateMachine<RouteConfiguration, RoutingState, object> = machineOf(routingStates, this);
  written = 0;

  constructor(
    expander: RemoteDevice,
    record: ExpanderRecord,
    readonly writes: readonly RouteWrite[],
    readonly done: (succeeded: boolean) => void,
  ) {
    super(expander, record);
    this.machine.go("CONFIGURING");
  }
}

function writeNext(routing: RouteConfiguration): void {
  const write = routing.writes[routing.written++];
  if (!write) {
    routing.machine.go("DONE");
    return;
  }
  const { phy, index, address } = write;
  routing.ask(
    { smpFunction: SmpFunction.CONFIGURE_ROUTE_INFORMATION, phy, routeIndex: index, routedAddress: address },
    (response) => {
      routing.record.routes.get(phy)?.splice(index, 1, accepted(response) ? address : UNKNOWN);
      if (accepted(response)) writeNext(routing);
      else routing.machine.go("FAILED");
    },
  );
}

export const routingStates: StateSet<RouteConfiguration, RoutingState, object> = {
  name: "SMP route table",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { CONFIGURING: "start" } },
    CONFIGURING: { to: { DONE: "the last entry is written", FAILED: "refused, or no answer" }, enter: writeNext },
    DONE: { enter: (routing) => routing.done(true) },
    FAILED: { enter: (routing) => routing.done(false) },
  },
};
