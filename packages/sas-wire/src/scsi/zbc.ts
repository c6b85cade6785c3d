/** Zoned block commands (ZBC). */
import { getByte, setBe32, setBe64 } from "../bytes.js";

/** The REPORTING OPTIONS and the PARTIAL bit of a REPORT ZONES. */
export function parseReportZones(cdb: Uint8Array): { options: number; partial: boolean } {
  return { options: getByte(cdb, 14) & 0x3f, partial: (getByte(cdb, 14) & 0x80) !== 0 };
}

/** The ALL bit of a ZBC OUT. */
export function cdbAllZones(cdb: Uint8Array): boolean {
  return (getByte(cdb, 14) & 0x01) !== 0;
}

/** One zone of a report. */
export interface ZoneDescriptor {
  readonly type: number;
  readonly condition: number;
  readonly blocks: number;
  readonly startLba: number;
  /** Undefined in a zone that has none now. */
  readonly writePointer: number | undefined;
}

/** The size of a report's header, and of each descriptor after it. */
export const ZONE_DESCRIPTOR_BYTES = 64;

/** REPORT ZONES data. `zoneCount` is how many zones match, which may be more than are given. */
export function buildZoneReport(
  { zoneCount, same, maxLba }: { zoneCount: number; same: number; maxLba: number },
  zones: readonly ZoneDescriptor[],
): Uint8Array {
  const data = new Uint8Array((zones.length + 1) * ZONE_DESCRIPTOR_BYTES);
  setBe32(data, 0, zoneCount * ZONE_DESCRIPTOR_BYTES);
  data[4] = same;
  setBe64(data, 8, maxLba);
  for (const [index, zone] of zones.entries()) {
    const at = (index + 1) * ZONE_DESCRIPTOR_BYTES;
    data.set([zone.type, zone.condition << 4], at);
    setBe64(data, at + 8, zone.blocks);
    setBe64(data, at + 16, zone.startLba);
    if (zone.writePointer === undefined) data.fill(0xff, at + 24, at + 32);
    else setBe64(data, at + 24, zone.writePointer);
  }
  return data;
}
