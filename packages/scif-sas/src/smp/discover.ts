import { parseManufacturerReport, parseReportGeneral, SmpFunction } from "@scil/sas-wire";
import type { StateMachine, StateSet } from "@scil/sci-base";
import type { RemoteDevice } from "../remote-device/remote-device.js";
import { accepted, machineOf, SmpActivity } from "./activity.js";
import type { ExpanderRecord } from "./expander-record.js";

type ScanState = "INITIAL" | "REPORT_GENERAL" | "REPORT_MANUFACTURER" | "DISCOVER" | "UNCHANGED" | "SCANNED" | "FAILED";
export type ScanOutcome = Extract<ScanState, "UNCHANGED" | "SCANNED" | "FAILED">;

/** Reads an expander's phys into its record, unless its change count says that nothing has happened. */
export class ExpanderScan extends SmpActivity {
  readonly machine: StateMachine<ExpanderScan, ScanState, object> = machineOf(scanStates, this);
  phy = 0;

  constructor(
    expander: RemoteDevice,
    record: ExpanderRecord,
    readonly done: (outcome: ScanOutcome) => void,
  ) {
    super(expander, record);
    this.machine.go("REPORT_GENERAL");
  }
}

function discoverNextPhy(scan: ExpanderScan): void {
  const { record } = scan;
  if (scan.phy >= record.phys.length) {
    // A change during the scan has raised the count past this, so the next scan sees it.
    record.scannedAt = record.general?.changeCount;
    scan.machine.go("SCANNED");
    return;
  }
  scan.discover(scan.phy++, (answered) => (answered ? discoverNextPhy(scan) : scan.machine.go("FAILED")));
}

export const scanStates: StateSet<ExpanderScan, ScanState, object> = {
  name: "SMP discover",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { REPORT_GENERAL: "start" } },
    REPORT_GENERAL: {
      to: {
        UNCHANGED: "same change count",
        REPORT_MANUFACTURER: "a new expander",
        DISCOVER: "another change count",
        FAILED: "no answer, or still configuring",
      },
      enter: (scan) =>
        scan.ask({ smpFunction: SmpFunction.REPORT_GENERAL }, (response) => {
          const { record, machine } = scan;
          const general = accepted(response) ? parseReportGeneral(response) : undefined;
          if (!general || general.configuring) return machine.go("FAILED");
          if (general.changeCount === record.scannedAt) return machine.go("UNCHANGED");
          record.general = general;
          record.scannedAt = undefined;
          record.phys = Array.from({ length: general.phyCount }, (_, phy) => record.phys[phy]);
          return machine.go(record.manufacturer ? "DISCOVER" : "REPORT_MANUFACTURER");
        }),
    },
    REPORT_MANUFACTURER: {
      to: { DISCOVER: "any answer, or none" },
      enter: (scan) =>
        scan.ask({ smpFunction: SmpFunction.REPORT_MANUFACTURER_INFORMATION }, (response) => {
          if (accepted(response)) scan.record.manufacturer = parseManufacturerReport(response);
          scan.machine.go("DISCOVER");
        }),
    },
    DISCOVER: { to: { SCANNED: "the last phy is read", FAILED: "no answer" }, enter: discoverNextPhy },
    UNCHANGED: { enter: (scan) => scan.done("UNCHANGED") },
    SCANNED: { enter: (scan) => scan.done("SCANNED") },
    FAILED: { enter: (scan) => scan.done("FAILED") },
  },
};
