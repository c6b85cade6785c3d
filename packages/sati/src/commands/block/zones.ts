import {
  ATA_PAGE_BYTES,
  AtaCommand,
  buildZoneReport,
  cdbAllocationBytes,
  cdbAllZones,
  cdbLba,
  cdbServiceAction,
  invalidCdbField,
  isOnDisk,
  parseReportZones,
  parseZacReport,
  Sense,
  writeReportZonesFis,
  writeZoneActionFis,
  ZacAction,
  ZONE_DESCRIPTOR_BYTES,
  zacReportedConditions,
} from "@scil/sas-wire";
import { hasFailed, isBareAbort, senseForRefusal } from "../../ata-errors.js";
import { knownDrive, type Steps, type Task } from "../../task.js";
import { needsOpening, zoneAt } from "./zone-errors.js";

const MAX_REPORT_PAGES = 0xffff;

/** REPORT ZONES. ATA reports in whole pages and in the other byte order. */
export function* reportZones(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const lba = cdbLba(task.cdb);
  const { options, partial } = parseReportZones(task.cdb);
  if (!isOnDisk(drive, lba, 1)) return Sense.LBA_OUT_OF_RANGE;
  if (!zacReportedConditions(options)) return invalidCdbField(14, 5);
  const roomBytes = Math.min(cdbAllocationBytes(task.cdb) ?? 0, task.data.length);
  if (roomBytes === 0) return undefined;

  const pages = Math.min(Math.ceil(roomBytes / ATA_PAGE_BYTES), MAX_REPORT_PAGES);
  const data = new Uint8Array(pages * ATA_PAGE_BYTES);
  task.request.set(AtaCommand.ZAC_MANAGEMENT_IN, "dma", "in", data);
  writeReportZonesFis(task.request.fis, { lba, pages, options, partial });
  yield "must-succeed";

  const report = parseZacReport(data);
  const zones = report.zones.map((zone) => ({ ...zone, blocks: zone.sectors }));
  // The drive counted what fits in its pages, which may be more than fits in the allocation.
  const fitting = partial ? Math.ceil(roomBytes / ZONE_DESCRIPTOR_BYTES) - 1 : Infinity;
  return buildZoneReport({ ...report, zoneCount: Math.min(report.zoneCount, fitting) }, zones);
}

/** OPEN, CLOSE and FINISH ZONE, and RESET WRITE POINTER. ZAC numbers the actions as ZBC does. */
export function* manageZone(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const action = cdbServiceAction(task.cdb);
  const all = cdbAllZones(task.cdb);
  const lba = all ? 0 : cdbLba(task.cdb);
  if (!isOnDisk(drive, lba, 1)) return Sense.LBA_OUT_OF_RANGE;
  task.request.set(AtaCommand.ZAC_MANAGEMENT_OUT);
  writeZoneActionFis(task.request.fis, { action, lba, all });
  const registers = yield "may-fail";
  if (!registers || !hasFailed(registers)) return undefined;
  const sense = senseForRefusal(task, registers);
  if (action !== ZacAction.OPEN || !isBareAbort(registers)) return sense;
  if (all) return Sense.INSUFFICIENT_ZONE_RESOURCES;
  const zone = yield* zoneAt(task, lba);
  return zone?.startLba === lba && needsOpening(zone) ? Sense.INSUFFICIENT_ZONE_RESOURCES : sense;
}
