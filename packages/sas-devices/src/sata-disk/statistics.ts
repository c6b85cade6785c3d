import type { AtaTask } from "../sata/ata-task.js";
import type { AtaDrive } from "./drive.js";
import { Attribute } from "./smart-attributes.js";
import {
  buildDeviceStatistics,
  buildPendingDefects,
  buildPhyEventCounters,
  MAX_PENDING_DEFECTS,
  PhyEvent,
  resetsPhyEventCounters,
} from "./statistics-logs.js";
import { TEMPERATURE_LIMITS } from "./thermometer.js";

/** What an attribute also counts is taken from it, so that a clone's two accounts agree. */
export function readDeviceStatistics({ health, store, monitor }: AtaDrive): Uint8Array {
  const counts = new Map(monitor.attributes.read().map(({ id, raw }) => [id, raw % 2 ** 32]));
  return buildDeviceStatistics({
    ...monitor.thermometer.read(),
    minOperatingCelsius: TEMPERATURE_LIMITS.minOperatingCelsius,
    maxOperatingCelsius: TEMPERATURE_LIMITS.maxOperatingCelsius,
    powerOnResets: health.powerCycles,
    powerOnHours: health.powerOnHours,
    sectorsWritten: Math.floor(store.totals.bytesWritten / store.blockSize),
    sectorsRead: Math.floor(store.totals.bytesRead / store.blockSize),
    headLoads: counts.get(Attribute.LOAD_CYCLES),
    reallocatedSectors: counts.get(Attribute.REALLOCATED_SECTORS),
    reallocationCandidates: counts.get(Attribute.PENDING_SECTORS),
    uncorrectableErrors: counts.get(Attribute.REPORTED_UNCORRECTABLE) ?? monitor.errors.uncorrectable,
    hardwareResets: monitor.linkResets,
    interfaceCrcErrors: counts.get(Attribute.CRC_ERRORS) ?? monitor.errors.crcErrors,
  });
}

export function readPendingDefects({ store }: AtaDrive): Uint8Array {
  return buildPendingDefects(store.listBadBlocks(0, store.blocks, MAX_PENDING_DEFECTS));
}

export function readPhyEventCounters({ monitor }: AtaDrive, task: AtaTask): Uint8Array {
  const { crcErrors, linkResets } = monitor.phyEvents;
  if (resetsPhyEventCounters(task.fis)) monitor.phyEvents = { crcErrors: 0, linkResets: 0 };
  return buildPhyEventCounters([
    [PhyEvent.ICRC_FAILURES, crcErrors],
    [PhyEvent.SIGNATURES_AFTER_COMRESET, linkResets],
    [PhyEvent.HOST_FIS_CRC_ERRORS, crcErrors],
  ]);
}
