import {
  answerDiscoverList,
  answerSmp,
  buildDiscover,
  buildManufacturerReport,
  buildPhyErrorLog,
  buildPhySataReport,
  buildReportGeneral,
  buildRouteReport,
  PhyOperation,
  parseSmpRequest,
  type ReceivedSmpRequest as Request,
  type SasAddress,
  SmpFunction,
  SmpResult,
  type SmpTargetPort,
  smpRateOf,
} from "@scil/sas-wire";
import type { ExpanderPhy } from "./expander-phy.js";
import type { Fabric } from "./fabric.js";

const MANUFACTURER = { vendor: "SCIL", product: "SAS2 EXPANDER", revision: "0001" } as const;

/** An expander's management device server, for one connection. */
export class SmpTarget implements SmpTargetPort {
  readonly role = "smp-target";

  constructor(
    private readonly fabric: Fabric,
    private readonly initiator: SasAddress,
  ) {}

  exchange(frame: Uint8Array): Uint8Array | undefined {
    const request = parseSmpRequest(frame);
    if (request === undefined) return undefined;
    return this.fabric.faults.interfere(frame, () =>
      answerSmp(frame, typeof request === "number" ? request : this.answer(request, frame)),
    );
  }

  private answer(request: Request, frame: Uint8Array): Uint8Array | number {
    const { phys, changeCount, table, options } = this.fabric;
    switch (request.smpFunction) {
      case SmpFunction.REPORT_GENERAL: {
        const abilities = { configuring: false, configuresOthers: false, tableToTable: false };
        return buildReportGeneral(
          { ...abilities, changeCount, phyCount: phys.length, routeIndexes: table.indexes },
          options.sasAddress,
        );
      }
      case SmpFunction.REPORT_MANUFACTURER_INFORMATION:
        return buildManufacturerReport(changeCount, MANUFACTURER);
      case SmpFunction.DISCOVER_LIST:
        return answerDiscoverList(
          frame,
          changeCount,
          options.sasAddress,
          phys.map((phy) => (phy.vacant ? undefined : phy.describe())),
        );
      default: {
        const phy = phys[request.phy];
        if (!phy) return SmpResult.NO_SUCH_PHY;
        return phy.vacant ? SmpResult.PHY_VACANT : this.answerForPhy(request, phy);
      }
    }
  }

  private answerForPhy(request: Request, phy: ExpanderPhy): Uint8Array | number {
    const { changeCount, table, options } = this.fabric;
    const { smpFunction, routeIndex, expectedChangeCount } = request;
    const hasIndex = phy.routing === "table" && routeIndex < table.indexes;
    switch (smpFunction) {
      case SmpFunction.DISCOVER:
        return buildDiscover(changeCount, options.sasAddress, phy.describe());
      case SmpFunction.REPORT_PHY_ERROR_LOG:
        return buildPhyErrorLog(changeCount, phy.index, phy.errors);
      case SmpFunction.REPORT_PHY_SATA:
        // A host may ask at once after resetting the link, when only the signalling shows what is there.
        return phy.cable.probe() === "sata"
          ? buildPhySataReport(changeCount, phy.index, phy.bridge)
          : SmpResult.PHY_HAS_NO_SATA;
      case SmpFunction.REPORT_ROUTE_INFORMATION:
        return hasIndex
          ? buildRouteReport(changeCount, phy.index, routeIndex, table.entry(phy, routeIndex))
          : SmpResult.NO_SUCH_INDEX;
    }
    if (expectedChangeCount !== 0 && expectedChangeCount !== changeCount) return SmpResult.INVALID_CHANGE_COUNT;
    if (smpFunction === SmpFunction.PHY_CONTROL) return this.control(request, phy);
    if (!hasIndex) return SmpResult.NO_SUCH_INDEX;
    table.write(phy, routeIndex, request.routedAddress);
    return SmpResult.ACCEPTED;
  }

  private control({ operation, minRateCode, maxRateCode }: Request, phy: ExpanderPhy): number {
    const maxRate = maxRateCode === 0 ? phy.maxRate : smpRateOf(maxRateCode);
    // The lowest rate is fixed, so any other is refused and not pretended.
    if (!maxRate || maxRate > phy.hardwareMaxRate || (minRateCode !== 0 && smpRateOf(minRateCode) !== 1.5))
      return SmpResult.FAILED;
    switch (operation) {
      case PhyOperation.LINK_RESET:
      case PhyOperation.HARD_RESET:
        phy.reset(operation === PhyOperation.HARD_RESET);
        break;
      case PhyOperation.DISABLE:
        phy.disable();
        break;
      case PhyOperation.CLEAR_ERROR_LOG:
        phy.clearErrors();
        break;
      case PhyOperation.CLEAR_AFFILIATION:
        if (!phy.hasSata) return SmpResult.PHY_HAS_NO_SATA;
        if (phy.bridge.affiliation !== this.initiator) return SmpResult.AFFILIATION_VIOLATION;
        phy.bridge.affiliation = undefined;
        break;
      case PhyOperation.NOP:
        break;
      default:
        return SmpResult.UNKNOWN_PHY_OPERATION;
    }
    phy.maxRate = maxRate;
    return SmpResult.ACCEPTED;
  }
}
