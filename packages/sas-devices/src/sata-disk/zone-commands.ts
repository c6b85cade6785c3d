import {
  AtaCommand,
  buildZacReport,
  parseReportZonesFis,
  parseZoneActionFis,
  type ZacZone,
  zacReportCapacity,
  zacReportedConditions,
} from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import { type AtaCommandHandler, type AtaDrive, reportFailure } from "./drive.js";

function reportZones({ zones, store }: AtaDrive, task: AtaTask): void {
  const request = parseReportZonesFis(task.fis);
  const conditions = request && zacReportedConditions(request.options);
  if (!zones || !request || !conditions || request.pages === 0 || request.lba >= store.blocks) {
    task.abort();
    return;
  }
  const room = zacReportCapacity(request.pages);
  const listed: ZacZone[] = [];
  let zoneCount = 0;
  for (let index = zones.indexOf(request.lba); index < zones.count; index++) {
    if (!conditions.includes(zones.conditionOf(index))) continue;
    if (zoneCount < room) listed.push(zones.describe(index));
    else if (request.partial) break;
    zoneCount++;
  }
  task.protocol = "dma";
  task.data.send(buildZacReport({ zoneCount, same: 0, maxLba: store.blocks - 1, zones: listed }, request.pages));
}

function actOnZones({ zones }: AtaDrive, task: AtaTask): void {
  const { action, lba, all } = parseZoneActionFis(task.fis);
  const outcome = zones ? zones.act(action, all ? undefined : lba) : "refused";
  if (outcome === "refused") task.abort();
  else reportFailure(task, outcome);
}

export const ZONE_COMMANDS: readonly AtaCommandHandler[] = [
  { code: AtaCommand.ZAC_MANAGEMENT_IN, start: reportZones },
  { code: AtaCommand.ZAC_MANAGEMENT_OUT, start: actOnZones },
];
