/** The parts of smartctl's JSON that a clone keeps. Its versions and drives leave out any of them. */
import * as z from "zod";

/** Masking a dump by hand turns numbers into "xxx", and that must not cost the rest. */
function maybe<Schema extends z.ZodType>(schema: Schema): z.ZodCatch<z.ZodOptional<Schema>> {
  return schema.optional().catch(undefined);
}

function group<Shape extends z.ZodRawShape>(shape: Shape): z.ZodCatch<z.ZodOptional<z.ZodObject<Shape>>> {
  return maybe(z.object(shape));
}

const text = maybe(z.string());
const flag = maybe(z.boolean());
const digits = z.string().regex(/^\d+$/);
/** Some converters put every number in quotes. */
const count = maybe(z.union([z.number(), digits.transform(Number)]).pipe(z.int().min(0)));
const wideCount = maybe(z.union([z.number().min(0).transform(Math.floor), digits]).transform((value) => BigInt(value)));
const zeroIfMissing = z.coerce.number().min(0).catch(0);
/** smartctl writes a fraction as text, with the decimal mark of its locale. */
const fraction = z
  .preprocess((value) => (typeof value === "string" ? value.replace(",", ".") : value), zeroIfMissing)
  .catch(0);
const coded = group({ value: count });
const feature = group({ enabled: flag });

const attribute = z.object({
  id: z.coerce.number().int().min(1).max(0xff),
  name: text,
  value: count,
  worst: count,
  thresh: zeroIfMissing,
  flags: coded,
  raw: group({ value: wideCount, value_s: wideCount }),
});
const ataError = z.object({
  lifetime_hours: zeroIfMissing,
  completion_registers: group({ error: count, status: count, count, lba: count, device: count }),
  previous_commands: maybe(z.array(z.object({ registers: group({ command: count }) }))),
});
const ataErrors = group({ count, table: maybe(z.array(ataError)) });
const ataSelfTests = group({
  table: maybe(z.array(z.object({ type: coded, status: coded, lifetime_hours: zeroIfMissing, lba: count }))),
});
const scsiCounters = group({
  errors_corrected_by_eccfast: zeroIfMissing,
  errors_corrected_by_eccdelayed: zeroIfMissing,
  errors_corrected_by_rereads_rewrites: zeroIfMissing,
  total_errors_corrected: zeroIfMissing,
  correction_algorithm_invocations: zeroIfMissing,
  gigabytes_processed: fraction,
  total_uncorrected_errors: zeroIfMissing,
});

/** Each is a key of its own: `scsi_self_test_0` and so on. */
export const scsiSelfTest = group({
  code: coded,
  result: coded,
  power_on_time: group({ hours: count }),
  lba_first_failure: coded,
});

export const smartctlReport = z.looseObject({
  smartctl: group({ messages: maybe(z.array(z.object({ string: text }))) }),
  device: group({ protocol: text }),
  devices: maybe(z.array(z.unknown())),
  device_type: group({ scsi_value: count }),
  model_name: text,
  serial_number: text,
  firmware_version: text,
  scsi_vendor: text,
  scsi_product: text,
  scsi_revision: text,
  vendor: text,
  product: text,
  revision: text,
  user_capacity: group({ blocks: count, bytes: count }),
  logical_block_size: count,
  physical_block_size: count,
  rotation_rate: count,
  form_factor: group({ ata_value: count, scsi_value: count }),
  trim: group({ supported: flag, deterministic: flag, zeroed: flag }),
  interface_speed: group({ max: group({ units_per_second: count }) }),
  write_cache: feature,
  read_lookahead: feature,
  smart_support: group({ available: flag, enabled: flag }),
  smart_status: group({ passed: flag, scsi: group({ asc: count, ascq: count }) }),
  temperature: group({ current: count, drive_trip: count }),
  power_on_time: group({ hours: count }),
  power_cycle_count: count,
  ata_smart_data: group({
    capabilities: group({ self_tests_supported: flag, error_logging_supported: flag, gp_logging_supported: flag }),
  }),
  ata_sct_capabilities: group({
    error_recovery_control_supported: flag,
    feature_control_supported: flag,
    data_table_supported: flag,
  }),
  ata_smart_attributes: group({ table: maybe(z.array(attribute)) }),
  ata_smart_error_log: group({ summary: ataErrors, extended: ataErrors }),
  ata_smart_self_test_log: group({ standard: ataSelfTests, extended: ataSelfTests }),
  scsi_lb_provisioning: group({ management_enabled: coded }),
  scsi_grown_defect_list: count,
  scsi_error_counter_log: group({ read: scsiCounters, write: scsiCounters, verify: scsiCounters }),
  scsi_start_stop_cycle_counter: group({
    year_of_manufacture: maybe(z.coerce.number()),
    week_of_manufacture: maybe(z.coerce.number()),
    accumulated_start_stop_cycles: count,
    accumulated_load_unload_cycles: count,
  }),
});

export type ReportedAttribute = z.output<typeof attribute>;
export type Report = z.output<typeof smartctlReport>;
