import type { ErrorCounters, SasProfile, SataProfile, SelfTestRecord } from "@scil/sas-devices";
import { MAX_SMART_ATTRIBUTES, PeripheralType, type SmartAttribute } from "@scil/sas-wire";
import { InputError, quote } from "../input/input-error.js";
import { vitalsOf } from "./ata-pages.js";
import { asLabel, type Clone } from "./clone.js";
import { type Report, type ReportedAttribute, scsiSelfTest, smartctlReport } from "./smartctl-schema.js";

const SOLID_STATE = 1;
const IN_PROGRESS = 0xf;
const ATA_CAPTIVE = 0x80;
const ATA_TEST_KINDS: Readonly<Record<number, SelfTestRecord["kind"]>> = { 2: "extended", 3: "conveyance" };
const SCSI_FOREGROUND = 0x4;
const SCSI_EXTENDED = 0x2;
const SCSI_SELF_TESTS = 20;

export function cloneFromSmartctl(file: string, json: unknown): Clone {
  const { data: report } = smartctlReport.safeParse(json);
  const protocol = report && protocolOf(report);
  if (!report || !protocol) {
    const complaint = report?.smartctl?.messages?.[0]?.string;
    throw new InputError(
      file,
      `this JSON is not smartctl's report on a drive${complaint ? `; it says ${quote(complaint)}` : ""}`,
    );
  }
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
    failing: report.smart_status?.passed === false,
    physicalBlockExponent: 31 - Math.clz32(Math.max(1, (report.physical_block_size ?? 0) / blockSize)),
    rotationRate: report.rotation_rate === 0 ? SOLID_STATE : (report.rotation_rate ?? 0),
    formFactor: report.form_factor?.ata_value ?? report.form_factor?.scsi_value ?? 0,
  };
  if (protocol === "ATA") {
    const names = { model: asLabel(report.model_name, 40), firmware: asLabel(report.firmware_version, 8) };
    return { type: "sata-disk", ...drive, ...names, profile: { ...shared, ...sataProfile(report) } };
  }
  const names = {
    model: asLabel(report.scsi_product ?? report.product ?? report.model_name, 16),
    firmware: asLabel(report.scsi_revision ?? report.revision, 4),
  };
  return { type: "sas-disk", ...drive, ...names, profile: { ...shared, ...sasProfile(report) } };
}

/** A report that has been cut down may have lost its `device`. */
function protocolOf(report: Report): string | undefined {
  if (Object.keys(report).some((key) => key.startsWith("nvme_"))) return "NVMe";
  if (report.scsi_product ?? report.product) return report.ata_smart_attributes ? "ATA" : "SCSI";
  if (report.model_name ?? report.ata_smart_attributes) return report.device?.protocol?.replace("+SCSI", "") ?? "ATA";
  return report.device?.protocol === "NVMe" ? "NVMe" : undefined;
}

/** ATA and SCSI number the results of a self-test almost alike. */
function resultOf(code: number, failingLba: number | undefined): SelfTestRecord["result"] {
  return (
    (["passed", "aborted", "interrupted"] as const)[code] ?? (failingLba === undefined ? "failed" : "read-failure")
  );
}

function attributeOf({ id, value, worst, thresh, flags, raw }: ReportedAttribute): SmartAttribute {
  const number = BigInt(raw?.value_s ?? Math.floor(raw?.value ?? 0));
  // Where smartctl shows no normalised values, it has taken them as the two lowest bytes of the raw one.
  const wide = value === undefined ? number >> 16n : number;
  return {
    id,
    flags: flags?.value ?? 0,
    value: value ?? Number(number & 0xffn),
    worst: worst ?? Number((number >> 8n) & 0xffn),
    threshold: thresh,
    raw: Number(BigInt.asUintN(48, wide)),
    rawTop: Number((wide >> 48n) & 0xffn),
  };
}

function sataProfile(report: Report): SataProfile {
  const { trim, smart_support, ata_smart_error_log: errorLogs, ata_smart_self_test_log: testLogs } = report;
  const attributes = report.ata_smart_attributes?.table?.slice(0, MAX_SMART_ATTRIBUTES).map(attributeOf);
  const errors = errorLogs?.extended?.count === undefined ? errorLogs?.summary : errorLogs.extended;
  const vitals = vitalsOf(attributes);
  return {
    attributes,
    flags: {
      ...(trim && {
        trim: trim.supported ?? false,
        deterministicTrim: trim.deterministic ?? false,
        zeroesAfterTrim: trim.zeroed ?? false,
      }),
      ...(smart_support?.available === false && { smart: false }),
      ...(smart_support?.enabled === false && { smartEnabled: false }),
      ...(report.write_cache?.enabled === false && { writeCacheEnabled: false }),
    },
    temperatureCelsius: report.temperature?.current ?? vitals.temperatureCelsius,
    powerOnHours: report.power_on_time?.hours ?? vitals.powerOnHours,
    powerCycles: report.power_cycle_count ?? vitals.powerCycles,
    errorCount: errors?.count,
    errors: errors?.table?.map(({ lifetime_hours, completion_registers: ended, previous_commands }) => ({
      powerOnHours: lifetime_hours,
      command: previous_commands?.[0]?.registers?.command ?? 0,
      error: ended?.error ?? 0,
      status: ended?.status ?? 0,
      count: ended?.count ?? 0,
      lba: ended?.lba ?? 0,
    })),
    selfTests: (testLogs?.extended?.table ?? testLogs?.standard?.table)?.flatMap(
      ({ type, status, lifetime_hours, lba }) => {
        const [routine, code] = [type?.value ?? 0, status?.value ?? 0];
        if (code >> 4 === IN_PROGRESS) return [];
        return {
          kind: ATA_TEST_KINDS[routine & ~ATA_CAPTIVE] ?? "short",
          foreground: (routine & ATA_CAPTIVE) !== 0,
          result: resultOf(code >> 4, lba),
          remaining: (code & 0xf) / 10,
          powerOnHours: lifetime_hours,
          failingLba: lba,
        };
      },
    ),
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
  const { code, result, power_on_time, lba_first_failure } = scsiSelfTest.parse(entry) ?? {};
  if (result?.value === undefined || result.value === IN_PROGRESS) return [];
  const test = code?.value ?? 0;
  return [
    {
      kind: test & SCSI_EXTENDED ? "extended" : "short",
      foreground: (test & SCSI_FOREGROUND) !== 0,
      result: resultOf(result.value, lba_first_failure?.value),
      remaining: 0,
      powerOnHours: power_on_time?.hours ?? 0,
      failingLba: lba_first_failure?.value,
    },
  ];
}
