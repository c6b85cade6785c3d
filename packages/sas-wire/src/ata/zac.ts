/** Zoned ATA commands (ZAC). Their codes are those of SCSI's ZBC, but their data is little-endian. */
import { getByte, getLe32, getLe48, setLe32, setLe48 } from "../bytes.js";
import { ATA_PAGE_BYTES, AtaCommand } from "./commands.js";
import { fisCount, fisFeatures, fisLba, setFisFeatures, writeLba48Fis } from "./fis.js";

/** REPORT is for ZAC MANAGEMENT IN, and the rest for ZAC MANAGEMENT OUT. */
export const ZacAction = { REPORT: 0, CLOSE: 1, FINISH: 2, OPEN: 3, RESET_WRITE_POINTER: 4 } as const;

/** How a zone may be written. */
export const ZacZoneType = { CONVENTIONAL: 1, SEQUENTIAL_REQUIRED: 2 } as const;

/** The state of a zone. */
export const ZacCondition = {
  NO_WRITE_POINTER: 0x0,
  EMPTY: 0x1,
  IMPLICITLY_OPEN: 0x2,
  EXPLICITLY_OPEN: 0x3,
  CLOSED: 0x4,
  READ_ONLY: 0xd,
  FULL: 0xe,
  OFFLINE: 0xf,
} as const;

/** The size of a report's header, and of each descriptor after it. */
const ZAC_DESCRIPTOR_BYTES = 64;

/** One descriptor of a report. */
export interface ZacZone {
  readonly type: number;
  readonly condition: number;
  readonly sectors: number;
  readonly startLba: number;
  /** Undefined in a zone that has none now. */
  readonly writePointer: number | undefined;
}

/** What REPORT ZONES EXT returns. */
export interface ZacReport {
  /** How many zones match, which may be more than `zones` holds. */
  readonly zoneCount: number;
  /** The SAME field: which of their types and lengths the zones share. 0 promises nothing. */
  readonly same: number;
  readonly maxLba: number;
  readonly zones: readonly ZacZone[];
}

/** A REPORT ZONES EXT command. */
export interface ZacReportRequest {
  readonly lba: number;
  /** Of 512 bytes. */
  readonly pages: number;
  /** The reporting options, as in ZBC. */
  readonly options: number;
  /** Count only the zones that fit. */
  readonly partial: boolean;
}

/** An OPEN, CLOSE or FINISH ZONE EXT, or a RESET WRITE POINTER EXT. */
export interface ZacZoneRequest {
  readonly action: number;
  readonly lba: number;
  readonly all: boolean;
}

const PARTIAL = 0x8000;
const ALL = 0x0100;
const OPTIONS = 0x3f;
const Header = { LIST_BYTES: 0, SAME: 4, MAX_LBA: 8 } as const;
const Descriptor = { TYPE: 0, CONDITION: 1, SECTORS: 8, START: 16, WRITE_POINTER: 24, END: 32 } as const;

const CONDITIONS_BY_OPTION = new Map<number, readonly number[]>([
  [0x00, Object.values(ZacCondition)],
  [0x01, [ZacCondition.EMPTY]],
  [0x02, [ZacCondition.IMPLICITLY_OPEN]],
  [0x03, [ZacCondition.EXPLICITLY_OPEN]],
  [0x04, [ZacCondition.CLOSED]],
  [0x05, [ZacCondition.FULL]],
  [0x06, [ZacCondition.READ_ONLY]],
  [0x07, [ZacCondition.OFFLINE]],
  [0x10, []], // a reset is recommended, and
  [0x11, []], // written out of order: neither is a condition
  [0x3f, [ZacCondition.NO_WRITE_POINTER]],
]);

/** The conditions that reporting options select. Undefined for reserved options. */
export function zacReportedConditions(options: number): readonly number[] | undefined {
  return CONDITIONS_BY_OPTION.get(options);
}

/** Makes `fis` a REPORT ZONES EXT, which is a DMA command. */
export function writeReportZonesFis(fis: Uint8Array, { lba, pages, options, partial }: ZacReportRequest): void {
  writeLba48Fis(fis, AtaCommand.ZAC_MANAGEMENT_IN, lba, pages);
  setFisFeatures(fis, (partial ? PARTIAL : 0) | ((options & OPTIONS) << 8) | ZacAction.REPORT);
}

/** Undefined for any other action of ZAC MANAGEMENT IN. */
export function parseReportZonesFis(fis: Uint8Array): ZacReportRequest | undefined {
  const features = fisFeatures(fis);
  if ((features & 0xff) !== ZacAction.REPORT) return undefined;
  return { lba: fisLba(fis), pages: fisCount(fis), options: (features >>> 8) & OPTIONS, partial: features >= PARTIAL };
}

/** Makes `fis` a ZAC MANAGEMENT OUT, which has no data. */
export function writeZoneActionFis(fis: Uint8Array, { action, lba, all }: ZacZoneRequest): void {
  writeLba48Fis(fis, AtaCommand.ZAC_MANAGEMENT_OUT, lba, 0);
  setFisFeatures(fis, (all ? ALL : 0) | action);
}

/** Reads a ZAC MANAGEMENT OUT. */
export function parseZoneActionFis(fis: Uint8Array): ZacZoneRequest {
  return { action: fisFeatures(fis) & 0xff, lba: fisLba(fis), all: (fisFeatures(fis) & ALL) !== 0 };
}

/** How many descriptors fit in a report. */
export function zacReportCapacity(pages: number): number {
  return (pages * ATA_PAGE_BYTES) / ZAC_DESCRIPTOR_BYTES - 1;
}

/** The report, padded to `pages`, which must hold its zones. */
export function buildZacReport(report: ZacReport, pages: number): Uint8Array {
  const data = new Uint8Array(pages * ATA_PAGE_BYTES);
  setLe32(data, Header.LIST_BYTES, report.zoneCount * ZAC_DESCRIPTOR_BYTES);
  data[Header.SAME] = report.same;
  setLe48(data, Header.MAX_LBA, report.maxLba);
  report.zones.forEach((zone, index) => {
    const at = (index + 1) * ZAC_DESCRIPTOR_BYTES;
    data[at + Descriptor.TYPE] = zone.type;
    data[at + Descriptor.CONDITION] = zone.condition << 4;
    setLe48(data, at + Descriptor.SECTORS, zone.sectors);
    setLe48(data, at + Descriptor.START, zone.startLba);
    if (zone.writePointer === undefined) data.fill(0xff, at + Descriptor.WRITE_POINTER, at + Descriptor.END);
    else setLe48(data, at + Descriptor.WRITE_POINTER, zone.writePointer);
  });
  return data;
}

/** Reads any bytes without throwing. */
export function parseZacReport(data: Uint8Array): ZacReport {
  const zoneCount = Math.floor(getLe32(data, Header.LIST_BYTES) / ZAC_DESCRIPTOR_BYTES);
  const length = Math.min(zoneCount, Math.floor(data.length / ZAC_DESCRIPTOR_BYTES) - 1);
  const zones = Array.from({ length }, (_, index): ZacZone => {
    const at = (index + 1) * ZAC_DESCRIPTOR_BYTES;
    const hasPointer = getByte(data, at + Descriptor.END - 1) === 0;
    return {
      type: getByte(data, at + Descriptor.TYPE) & 0x0f,
      condition: getByte(data, at + Descriptor.CONDITION) >>> 4,
      sectors: getLe48(data, at + Descriptor.SECTORS),
      startLba: getLe48(data, at + Descriptor.START),
      writePointer: hasPointer ? getLe48(data, at + Descriptor.WRITE_POINTER) : undefined,
    };
  });
  return { zoneCount, same: getByte(data, Header.SAME) & 0x0f, maxLba: getLe48(data, Header.MAX_LBA), zones };
}
