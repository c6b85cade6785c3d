import { MAX_SMART_ATTRIBUTES, type SmartAttribute } from "@scil/sas-wire";
import type { SataProfile } from "../clone/profile.js";
import type { AttributeFault } from "../faults/disk-fault.js";
import type { AtaDrive } from "./drive.js";

export const Attribute = {
  READ_ERROR_RATE: 1,
  SPIN_UP_TIME: 3,
  START_STOPS: 4,
  REALLOCATED_SECTORS: 5,
  SEEK_ERROR_RATE: 7,
  POWER_ON_HOURS: 9,
  SPIN_RETRIES: 10,
  POWER_CYCLES: 12,
  REPORTED_UNCORRECTABLE: 187,
  AIRFLOW_TEMPERATURE: 190,
  LOAD_CYCLES: 193,
  TEMPERATURE: 194,
  REALLOCATION_EVENTS: 196,
  PENDING_SECTORS: 197,
  OFFLINE_UNCORRECTABLE: 198,
  CRC_ERRORS: 199,
  SECTORS_WRITTEN: 241,
  SECTORS_READ: 242,
} as const;

const Flag = { PREFAILURE: 0x01, ONLINE: 0x02, SPEED: 0x04, RATE: 0x08, COUNT: 0x10, KEPT: 0x20 } as const;
const COUNTER = Flag.ONLINE | Flag.COUNT | Flag.KEPT;
const CRITICAL = Flag.PREFAILURE | Flag.ONLINE | Flag.KEPT;
const AS_NEW = 100;
const MAX_RAW = 2 ** 48 - 1;

function attribute(id: number, raw = 0, flags = COUNTER, threshold = 0): SmartAttribute {
  return { id, flags, value: AS_NEW, worst: AS_NEW, threshold, raw };
}

/** The attributes of a disk that is no clone, before `eventsOf` is added. */
function ownAttributes({ health, store }: AtaDrive): SmartAttribute[] {
  return [
    attribute(Attribute.READ_ERROR_RATE, 0, CRITICAL | Flag.RATE, 16),
    attribute(Attribute.SPIN_UP_TIME, 0, CRITICAL | Flag.SPEED, 24),
    attribute(Attribute.START_STOPS, health.powerCycles),
    attribute(Attribute.REALLOCATED_SECTORS, 0, CRITICAL | Flag.COUNT, 10),
    attribute(Attribute.SEEK_ERROR_RATE, 0, CRITICAL | Flag.RATE, 45),
    attribute(Attribute.POWER_ON_HOURS, health.powerOnHours),
    attribute(Attribute.SPIN_RETRIES, 0, CRITICAL | Flag.COUNT, 60),
    attribute(Attribute.POWER_CYCLES, health.powerCycles),
    attribute(Attribute.REPORTED_UNCORRECTABLE),
    attribute(Attribute.LOAD_CYCLES, health.powerCycles),
    attribute(Attribute.TEMPERATURE, rawCelsius(health.temperatureCelsius), Flag.ONLINE | Flag.KEPT),
    attribute(Attribute.REALLOCATION_EVENTS),
    attribute(Attribute.PENDING_SECTORS),
    attribute(Attribute.OFFLINE_UNCORRECTABLE, 0, Flag.COUNT | Flag.KEPT),
    attribute(Attribute.CRC_ERRORS),
    attribute(Attribute.SECTORS_WRITTEN, Math.floor(store.totals.bytesWritten / store.blockSize)),
    attribute(Attribute.SECTORS_READ, Math.floor(store.totals.bytesRead / store.blockSize)),
  ];
}

function rawCelsius(celsius: number): number {
  return Math.round(celsius) & 0xff;
}

/** What has happened since power-on, by the attribute that counts it. */
function eventsOf({ store, power, monitor }: AtaDrive): ReadonlyMap<number, number> {
  return new Map([
    [Attribute.START_STOPS, power.spinUps],
    [Attribute.LOAD_CYCLES, power.spinUps],
    [Attribute.REALLOCATED_SECTORS, store.reallocatedBlocks],
    [Attribute.REALLOCATION_EVENTS, store.reallocatedBlocks],
    [Attribute.PENDING_SECTORS, store.badBlocks.count],
    [Attribute.OFFLINE_UNCORRECTABLE, monitor.routines.uncorrectableBlocks],
    [Attribute.REPORTED_UNCORRECTABLE, monitor.errors.uncorrectable],
    [Attribute.CRC_ERRORS, monitor.errors.crcErrors],
  ]);
}

/** A threshold of zero means that the attribute never fails. */
function canFail({ flags, threshold }: SmartAttribute): boolean {
  return (flags & Flag.PREFAILURE) !== 0 && threshold > 0;
}

function overridden(base: SmartAttribute, fault: Omit<AttributeFault, "kind" | "id">): SmartAttribute {
  const { value = base.value, threshold = base.threshold, raw = base.raw } = fault;
  const worst = fault.worst ?? Math.min(base.worst, fault.value ?? base.worst);
  return { ...base, value, worst, threshold, raw };
}

/** A disk's attributes: its own or a real drive's, moved by what has happened since, with faults laid over them. */
export class SmartAttributes {
  constructor(
    private readonly drive: AtaDrive,
    private readonly profile: SataProfile = {},
  ) {}

  read(): SmartAttribute[] {
    const { health } = this.drive;
    const events = eventsOf(this.drive);
    const cloned = this.profile.attributes?.map((given) => ({ ...given, raw: this.clonedRaw(given) }));
    const table = (cloned ?? ownAttributes(this.drive)).map((base) => ({
      ...base,
      raw: Math.min(base.raw + (events.get(base.id) ?? 0), MAX_RAW),
    }));
    const failing = cloned ? health.overrides.failing : health.predictsFailure;
    const candidates = failing ? table.filter(canFail) : [];
    const culprit = candidates.find(({ id }) => id === Attribute.REALLOCATED_SECTORS) ?? candidates[0];
    return this.withOverrides(table.map((base) => (base === culprit ? overridden(base, { value: 1 }) : base)));
  }

  /** Whether a fault has put a pre-failure attribute at or below its threshold. */
  get overriddenToFail(): boolean {
    return this.read().some((entry) => {
      const fault = this.drive.health.attributeOverrides.get(entry.id);
      return (fault?.value ?? fault?.threshold) !== undefined && canFail(entry) && entry.value <= entry.threshold;
    });
  }

  /** Vendors pack more than one number in these raw values, so as little as possible is touched. */
  private clonedRaw({ id, raw }: SmartAttribute): number {
    const { overrides, powerOnHours } = this.drive.health;
    if (id === Attribute.TEMPERATURE || id === Attribute.AIRFLOW_TEMPERATURE)
      return overrides.celsius === undefined ? raw : raw - (raw % 0x10000) + rawCelsius(overrides.celsius);
    if (id === Attribute.POWER_CYCLES) return raw + this.drive.health.powerLosses;
    if (id !== Attribute.POWER_ON_HOURS) return raw;
    if (overrides.hoursAtStart !== undefined) return powerOnHours;
    const hoursInDump = this.profile.powerOnHours ?? 0;
    const countsHours = this.profile.powerOnHours === undefined || raw % 2 ** 24 === hoursInDump;
    return countsHours ? raw + powerOnHours - hoursInDump : raw;
  }

  /** In a full table, the attributes that faults add take the last places. */
  private withOverrides(table: readonly SmartAttribute[]): SmartAttribute[] {
    const faults = this.drive.health.attributeOverrides;
    const added = [...faults.values()]
      .filter((fault) => !table.some(({ id }) => id === fault.id))
      .slice(0, MAX_SMART_ATTRIBUTES)
      .map(({ id, threshold }) => attribute(id, 0, threshold ? CRITICAL : COUNTER));
    return [...table.slice(0, MAX_SMART_ATTRIBUTES - added.length), ...added].map((base) =>
      overridden(base, faults.get(base.id) ?? {}),
    );
  }
}
