import {
  buildSmpRequest,
  isExpanderType,
  NO_SAS_ADDRESS,
  type PhyReport,
  parseDiscover,
  parseReportGeneral,
  type SasAddress,
  SmpFunction,
  SmpResult,
  smpResult,
} from "@scil/sas-wire";
import type { ExpanderPhy } from "./expander-phy.js";
import type { Fabric } from "./fabric.js";

/** Which phy leads to each address beyond the next expander: as the host has written it, or as the expander finds. */
export class RouteTable {
  private readonly written = new Map<ExpanderPhy, (SasAddress | undefined)[]>();
  private routes = new Map<SasAddress, ExpanderPhy>();
  private stale = true;

  constructor(private readonly fabric: Fabric) {}

  get indexes(): number {
    return this.fabric.options.routeIndexes ?? 0;
  }

  entry(phy: ExpanderPhy, index: number): SasAddress | undefined {
    return this.written.get(phy)?.[index];
  }

  write(phy: ExpanderPhy, index: number, address: SasAddress | undefined): void {
    const entries = this.written.get(phy) ?? [];
    const old = entries[index];
    entries[index] = address;
    this.written.set(phy, entries);
    if (old !== undefined && old !== address) this.routes.delete(old);
    this.stale = true;
  }

  find(address: SasAddress): ExpanderPhy | undefined {
    const phy = this.routes.get(address);
    return phy?.attached ? phy : undefined;
  }

  topologyChanged(): void {
    this.stale = true;
  }

  /** Brings the table up to date, which is put off until a connection finds no way. Returns whether it was stale. */
  refresh(): boolean {
    if (!this.stale) return false;
    this.stale = false;
    this.routes = new Map();
    const visited = new Set([this.fabric.options.sasAddress]);
    for (const phy of this.fabric.phys) {
      const { attached } = phy;
      if (phy.routing !== "table" || !attached || !phy.leadsToExpander) continue;
      if (this.indexes === 0) this.explore(phy, attached.sasAddress, attached.phy, visited);
      else for (const address of this.written.get(phy) ?? []) if (address) this.routes.set(address, phy);
    }
    return true;
  }

  /** Asks the expanders below by SMP, as a host would, and follows only links that end in a subtractive phy. */
  private explore(through: ExpanderPhy, expander: SasAddress, entryPhy: number, visited: Set<SasAddress>): void {
    if (visited.has(expander) || this.discover(through, expander, entryPhy)?.routing !== "subtractive") return;
    visited.add(expander);
    const general = this.ask(through, expander, SmpFunction.REPORT_GENERAL, 0);
    const phyCount = general ? parseReportGeneral(general).phyCount : 0;
    for (let phy = 0; phy < phyCount; phy++) {
      const report = this.discover(through, expander, phy);
      if (!report || report.routing === "subtractive" || report.attachedAddress === NO_SAS_ADDRESS) continue;
      const isExpander = isExpanderType(report.deviceType);
      // An empty phy may still show an old address.
      if (report.targetProtocols !== 0 && !(isExpander && this.routes.has(report.attachedAddress)))
        this.routes.set(report.attachedAddress, through);
      if (isExpander) this.explore(through, report.attachedAddress, report.attachedPhy, visited);
    }
  }

  private discover(through: ExpanderPhy, expander: SasAddress, phy: number): PhyReport | undefined {
    const response = this.ask(through, expander, SmpFunction.DISCOVER, phy);
    return response && parseDiscover(response);
  }

  private ask(
    { cable }: ExpanderPhy,
    destination: SasAddress,
    smpFunction: number,
    phy: number,
  ): Uint8Array | undefined {
    const port = cable.open({ protocol: "smp", source: this.fabric.options.sasAddress, destination, rate: 1.5 });
    const response =
      typeof port !== "string" && port.role === "smp-target"
        ? port.exchange(buildSmpRequest({ smpFunction, phy }))
        : undefined;
    const result = response?.[1] === smpFunction ? smpResult(response) : undefined;
    // What could not be learnt is tried again at the next miss.
    if (result !== SmpResult.ACCEPTED && result !== SmpResult.PHY_VACANT) this.stale = true;
    return result === SmpResult.ACCEPTED ? response : undefined;
  }
}
