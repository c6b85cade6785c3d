import type { ErrorCounters, SasProfile, SataProfile, SelfTestRecord } from "@scil/sas-devices";
import {
  type AtaFlag,
  AtaSelfTestStatus,
  type LinkRate,
  MAX_SMART_ATTRIBUTES,
  PeripheralType,
  SelfTestCode,
  SmartRoutine,
} from "@scil/sas-wire";
import { InputError } from "../input/input-error.js";
import { isFailing, vitalsOf } from "./ata-pages.js";
import { asLabel, type Clone } from "./clone.js";
import { attributeOf } from "./smartctl-attribute.js";
import { type Report, scsiSelfTest, smartctlReport } from "./smartctl-schema.js";

type Test = Pick<SelfTestRecord, "kind" | "foreground">;

const SOLID_STATE = 1;
/** By smartctl's figure, which is in units of 100 Mb/s. */
const LINK_RATES: Readonly<Record<number, LinkRate>> = { 15: 1.5, 30: 3, 60: 6 };
/** Stands also for the tests that a disk does not have, such as a maker's own. */
const SHORT_TEST: Test = { kind: "short", foreground: false };
const ATA_TESTS: Readonly<Record<number, Test>> = {
  [SmartRoutine.EXTENDED]: { kind: "extended", foreground: false },
  [SmartRoutine.CONVEYANCE]: { kind: "conveyance", foreground: false },
  [SmartRoutine.SELECTIVE]: { kind: "selective", foreground: false },
  [SmartRoutine.SHORT_CAPTIVE]: { kind: "short", foreground: true },
  [SmartRoutine.EXTENDED_CAPTIVE]: { kind: "extended", foreground: true },
  [SmartRoutine.CONVEYANCE_CAPTIVE]: { kind: "conveyance", foreground: true },
  [SmartRoutine.SELECTIVE_CAPTIVE]: { kind: "selective", foreground: true },
};
const SCSI_TESTS: Readonly<Record<number, Test>> = {
  [SelfTestCode.BACKGROUND_EXTENDED]: { kind: "extended", foreground: false },
  [SelfTestCode.FOREGROUND_SHORT]: { kind: "short", foreground: true },
  [SelfTestCode.FOREGROUND_EXTENDED]: { kind: "extended", foreground: true },
};
const SCSI_SELF_TESTS = 20;
const MAX_COMPLAINT_LENGTH = 200;

export function cloneFromSmartctl(file: string, json: unknown): Clone {
  const { data: report } = smartctlReport.safeParse(json);
  const protocol = report && protocolOf(report);
  if (!report || !protocol) throw new InputError(file, whyNoDrive(report));
  if (protocol !== "ATA" && protocol !== "SCSI") {
    throw new InputError(file, `this is a dump of an ${protocol} drive, and only ATA and SAS disks can be cloned`);
  }
  const kind = report.device_type?.scsi_value ?? PeripheralType.DISK;
  if (kind !== PeripheralType.DISK && kind !== PeripheralType.ZONED_DISK) {
    throw new InputError(file, `this is a dump of a SCSI device of type ${kind}, and only disks can be cloned`);
  }
  const blockSize = report.logical_block_size || 512;
  const { blocks, bytes = 0 } = report.user_capacity ?? {};
  const drive = {
    serial: asLabel(report.serial_number, 20),
    blockSize,
    blocks: blocks || Math.floor(bytes / blockSize) || undefined,
  };
  const shared = {
    physicalBlockExponent: 31 - Math.clz32(Math.max(1, (report.physical_block_size ?? 0) / blockSize)),
    rotationRate: report.rotation_rate === 0 ? SOLID_STATE : (report.rotation_rate ?? 0),
    formFactor: report.form_factor?.ata_value ?? report.form_factor?.scsi_value ?? 0,
  };
  if (protocol === "ATA") {
    const names = { model: asLabel(report.model_name, 40), firmware: asLabel(report.firmware_version, 8) };
    const linkRate = LINK_RATES[report.interface_speed?.max?.units_per_second ?? 0];
    return { type: "sata-disk", ...drive, ...names, linkRate, profile: { ...shared, ...sataProfile(report) } };
  }
  const names = {
    model: asLabel(report.scsi_product ?? report.product ?? report.model_name, 16),
    firmware: asLabel(report.scsi_revision ?? report.revision, 4),
  };
  return { type: "sas-disk", ...drive, ...names, profile: { ...shared, ...sasProfile(report) } };
}

function whyNoDrive(report: Report | undefined): string {
  if (!report?.smartctl) return "this JSON is not smartctl's report on a drive";
  if (report.devices) return "this is smartctl's list of drives; run it with --json -x on one of them";
  const complaint = asLabel(report.smartctl.messages?.at(-1)?.string, MAX_COMPLAINT_LENGTH);
  return `smartctl's report describes no drive; ${complaint ? `it says: ${complaint}` : "run it with --json -x"}`;
}

/** A report that has been cut down may have lost its `device`. */
function protocolOf(report: Report): string | undefined {
  if (Object.keys(report).some((key) => key.startsWith("nvme_"))) return "NVMe";
  if (report.scsi_product ?? report.product) return report.ata_smart_attributes ? "ATA" : "SCSI";
  if (report.model_name ?? report.ata_smart_attributes) return report.device?.protocol?.replace("+SCSI", "") ?? "ATA";
  return report.device?.protocol === "NVMe" ? "NVMe" : undefined;
}

/** ATA and SCSI number the results of a self-test almost alike. Undefined for a test that has not ended. */
function resultOf(code: number, failingLba: number | undefined): SelfTestRecord["result"] | undefined {
  if (code === AtaSelfTestStatus.IN_PROGRESS) return undefined;
  if (code === AtaSelfTestStatus.READ_FAILURE) return "read-failure";
  return (
    (["passed", "aborted", "interrupted"] as const)[code] ?? (failingLba === undefined ? "failed" : "read-failure")
  );
}

function ataFlags(report: Report): SataProfile["flags"] {
  const { trim, smart_support: smart, ata_sct_capabilities: sct } = report;
  const capabilities = report.ata_smart_data?.capabilities;
  const said: Partial<Record<AtaFlag, boolean | undefined>> = {
    // Older versions of smartctl say nothing of TRIM, which few disks that spin have.
    trim: trim ? (trim.supported ?? false) : !report.rotation_rate,
    deterministicTrim: trim && (trim.deterministic ?? false),
    zeroesAfterTrim: trim && (trim.zeroed ?? false),
    smart: smart?.available,
    smartEnabled: smart?.enabled,
    smartSelfTest: capabilities?.self_tests_supported,
    smartErrorLog: capabilities?.error_logging_supported,
    generalPurposeLogging: capabilities?.gp_logging_supported,
    sctErrorRecovery: sct?.error_recovery_control_supported,
    sctFeatureControl: sct?.feature_control_supported,
    sctDataTables: sct?.data_table_supported,
    writeCacheEnabled: report.write_cache?.enabled,
    lookAheadEnabled: report.read_lookahead?.enabled,
  };
  // A disk has all of these unless it is told otherwise.
  return Object.fromEntries(Object.entries(said).filter(([, has]) => has === false));
}

function ataErrors({ ata_smart_error_log: logs }: Report): Pick<SataProfile, "errors" | "errorCount"> {
  const isSummary = logs?.extended?.count === undefined;
  const log = isSummary ? logs?.summary : logs?.extended;
  return {
    errorCount: log?.count,
    errors: log?.table?.map(({ lifetime_hours, completion_registers, previous_commands }) => {
      const { error = 0, status = 0, count = 0, lba = 0, device = 0 } = completion_registers ?? {};
      return {
        powerOnHours: lifetime_hours,
        command: previous_commands?.[0]?.registers?.command ?? 0,
        error,
        status,
        count,
        // smartctl gives the summary log's registers as they are, with four bits of the address in Device.
        lba: isSummary ? (lba % 2 ** 24) + (device % 16) * 2 ** 24 : lba,
      };
    }),
  };
}

function ataTestRecords({ ata_smart_self_test_log: logs }: Report): SelfTestRecord[] | undefined {
  return (logs?.extended?.table ?? logs?.standard?.table)?.flatMap(({ type, status, lifetime_hours, lba }) => {
    const code = status?.value ?? 0;
    const result = resultOf(code >> 4, lba);
    if (!result) return [];
    const test = ATA_TESTS[type?.value ?? 0] ?? SHORT_TEST;
    return { ...test, result, remaining: (code & 0xf) / 10, powerOnHours: lifetime_hours, failingLba: lba };
  });
}

function sataProfile(report: Report): SataProfile {
  const attributes = report.ata_smart_attributes?.table?.slice(0, MAX_SMART_ATTRIBUTES).map(attributeOf);
  const passed = report.smart_status?.passed;
  const vitals = vitalsOf(attributes);
  return {
    attributes,
    failing: passed === undefined ? attributes?.some(isFailing) : !passed,
    flags: ataFlags(report),
    temperatureCelsius: report.temperature?.current ?? vitals.temperatureCelsius,
    powerOnHours: report.power_on_time?.hours ?? vitals.powerOnHours,
    powerCycles: report.power_cycle_count ?? vitals.powerCycles,
    ...ataErrors(report),
    selfTests: ataTestRecords(report),
  };
}

function sasProfile(report: Report): SasProfile {
  const { scsi_start_stop_cycle_counter: cycles, scsi_lb_provisioning: provisioning } = report;
  const { asc, ascq = 0 } = report.smart_status?.scsi ?? {};
  const { year_of_manufacture: year, week_of_manufacture: week } = cycles ?? {};
  const errorCounters: Partial<Record<"read" | "write" | "verify", ErrorCounters>> = {};
  for (const page of ["read", "write", "verify"] as const) {
    const counters = report.scsi_error_counter_log?.[page];
    if (!counters) continue;
    errorCounters[page] = {
      correctedFast: counters.errors_corrected_by_eccfast,
      correctedDelayed: counters.errors_corrected_by_eccdelayed,
      retries: counters.errors_corrected_by_rereads_rewrites,
      corrected: counters.total_errors_corrected,
      algorithmRuns: counters.correction_algorithm_invocations,
      bytesProcessed: Math.round(counters.gigabytes_processed * 1e9),
      uncorrected: counters.total_uncorrected_errors,
    };
  }
  return {
    errorCounters,
    failing: report.smart_status?.passed === false,
    vendor: asLabel(report.scsi_vendor ?? report.vendor, 8),
    exception: asc ? { asc, ascq } : undefined,
    unmap: provisioning ? provisioning.management_enabled?.value === 1 : report.rotation_rate === 0,
    temperatureCelsius: report.temperature?.current,
    tripCelsius: report.temperature?.drive_trip,
    powerOnHours: report.power_on_time?.hours,
    powerCycles: cycles?.accumulated_start_stop_cycles,
    loadCycles: cycles?.accumulated_load_unload_cycles,
    manufactured: year && week ? { year, week } : undefined,
    grownDefects: report.scsi_grown_defect_list,
    selfTests: Array.from({ length: SCSI_SELF_TESTS }, (_, index) =>
      scsiTestRecords(report[`scsi_self_test_${index}`]),
    ).flat(),
  };
}

function scsiTestRecords(entry: unknown): SelfTestRecord[] {
  const { code, result: ending, power_on_time, lba_first_failure } = scsiSelfTest.parse(entry) ?? {};
  const failingLba = lba_first_failure?.value;
  const result = ending?.value === undefined ? undefined : resultOf(ending.value, failingLba);
  if (!result) return [];
  const test = SCSI_TESTS[code?.value ?? 0] ?? SHORT_TEST;
  return [{ ...test, result, remaining: 0, powerOnHours: power_on_time?.hours ?? 0, failingLba }];
}
