import {
  ATA_PAGE_BYTES,
  AtaCommand,
  type BlockExtent,
  parseZacReport,
  Sense,
  type SenseData,
  writeReportZonesFis,
  ZacCondition,
  type ZacZone,
} from "@scil/sas-wire";
import { hasFailed } from "../../ata-errors.js";
import type { Drive } from "../../drive.js";
import type { Steps, Task } from "../../task.js";

/** An aborted command does not say which rule of ZBC it broke, if any. A report of its zones does. */
export function* brokenZoneRule(
  task: Task,
  drive: Drive,
  extent: BlockExtent,
  isWrite: boolean,
): Steps<SenseData | undefined> {
  const zone = yield* zoneAt(task, extent.lba);
  if (!zone) return undefined;
  const endLba = extent.lba + extent.blocks;
  const last = endLba > zone.startLba + zone.sectors ? yield* zoneAt(task, endLba - 1) : zone;
  if (zone.condition === ZacCondition.OFFLINE) return Sense.ZONE_IS_OFFLINE;
  if (isWrite && zone.condition === ZacCondition.READ_ONLY) return Sense.ZONE_IS_READ_ONLY;
  if (isWrite && zone.condition === ZacCondition.FULL) return Sense.INVALID_FIELD_IN_CDB;

  const { writePointer } = zone;
  const at = (sense: SenseData): SenseData =>
    writePointer === undefined ? sense : { ...sense, information: writePointer };
  const crosses = zone.condition === ZacCondition.NO_WRITE_POINTER ? last?.type !== zone.type : last !== zone;
  if (crosses) return at(isWrite ? Sense.WRITE_BOUNDARY_VIOLATION : Sense.READ_BOUNDARY_VIOLATION);
  if (writePointer === undefined) return undefined;
  if (!isWrite) return endLba > writePointer ? at(Sense.ATTEMPT_TO_READ_INVALID_DATA) : undefined;
  const isAligned = extent.lba === writePointer && extent.blocks % 2 ** drive.physicalBlockExponent === 0;
  if (!isAligned) return at(Sense.UNALIGNED_WRITE_COMMAND);
  return needsOpening(zone) ? Sense.INSUFFICIENT_ZONE_RESOURCES : undefined;
}

/** Whether a write or OPEN ZONE would add this zone to those that are open. */
export function needsOpening({ condition }: ZacZone): boolean {
  return condition === ZacCondition.EMPTY || condition === ZacCondition.CLOSED;
}

/** The zone that holds a block; undefined if the drive will not say. */
export function* zoneAt({ request }: Task, lba: number): Steps<ZacZone | undefined> {
  const data = new Uint8Array(ATA_PAGE_BYTES);
  request.set(AtaCommand.ZAC_MANAGEMENT_IN, "dma", "in", data);
  writeReportZonesFis(request.fis, { lba, pages: 1, options: 0, partial: true });
  const registers = yield "may-fail";
  return registers && hasFailed(registers) ? undefined : parseZacReport(data).zones[0];
}
