import type { OpenReject, OpenRequest, Port, SasAddress } from "@scil/sas-wire";
import type { Timer } from "@scil/sci-base";
import type { ExpanderOptions } from "./expander.js";
import { ExpanderFaults } from "./expander-faults.js";
import { ExpanderPhy } from "./expander-phy.js";
import { RouteTable } from "./route-table.js";
import { SmpTarget } from "./smp-target.js";

/** Changes that come together are announced once. */
const BROADCAST_DELAY_MS = 2;

/** The inside of an expander: it joins a connection's phys, and passes broadcasts on. */
export class Fabric {
  readonly phys: readonly ExpanderPhy[];
  readonly faults: ExpanderFaults;
  readonly table: RouteTable;
  /** From 1 to 65,535, because 0 in a request means any. */
  changeCount = 1;
  private readonly upstream: readonly ExpanderPhy[];
  private readonly broadcastTimer: Timer;
  private direct: Map<SasAddress, ExpanderPhy> | undefined = undefined;
  // With a loop of cables, a connection or a broadcast would otherwise go round for ever.
  private routing = false;
  private broadcasting = false;

  constructor(readonly options: ExpanderOptions) {
    this.faults = new ExpanderFaults(this);
    this.table = new RouteTable(this);
    this.phys = Array.from({ length: options.phyCount }, (_, index) => new ExpanderPhy(this, index));
    this.upstream = this.phys.filter((phy) => phy.routing === "subtractive");
    this.broadcastTimer = options.clock.timer(() => this.broadcast(undefined));
  }

  connect(request: OpenRequest, from: ExpanderPhy): Port | OpenReject {
    if (request.destination === this.options.sasAddress) {
      return request.protocol === "smp" ? new SmpTarget(this, request.source) : "protocol-not-supported";
    }
    if (this.routing) return "no-destination";
    this.routing = true;
    let port = this.forward(request, from);
    if (port === "no-destination" && from.routing === "subtractive" && this.table.refresh())
      port = this.forward(request, from);
    this.routing = false;
    return port;
  }

  phyChanged(): void {
    this.changeCount = (this.changeCount % 0xffff) + 1;
    this.direct = undefined;
    this.table.topologyChanged();
    if (!this.broadcastTimer.running) this.broadcastTimer.start(BROADCAST_DELAY_MS);
  }

  /** Sends BROADCAST (CHANGE) once on each port but the one that it came from. */
  broadcast(from: ExpanderPhy | undefined): void {
    if (this.broadcasting) return;
    this.broadcasting = true;
    this.table.topologyChanged();
    const told = new Set([from?.attached?.sasAddress]);
    for (const { attached, cable } of this.phys) {
      if (!attached || told.has(attached.sasAddress)) continue;
      told.add(attached.sasAddress);
      cable.send("BROADCAST_CHANGE");
    }
    this.broadcasting = false;
  }

  private forward(request: OpenRequest, from: ExpanderPhy): Port | OpenReject {
    this.direct ??= this.mapAttached();
    const chosen = this.direct.get(request.destination) ?? this.table.find(request.destination);
    if (chosen)
      return chosen.attached?.sasAddress === from.attached?.sasAddress ? "bad-destination" : chosen.connect(request);
    if (from.routing !== "subtractive") {
      for (const phy of this.upstream) if (phy.attached) return phy.connect(request);
    }
    return "no-destination";
  }

  private mapAttached(): Map<SasAddress, ExpanderPhy> {
    return new Map(
      this.phys.flatMap((phy) => (phy.attached && !phy.vacant ? [[phy.attached.sasAddress, phy] as const] : [])),
    );
  }
}
