import {
  AtaLog,
  AtaSignature,
  IdentifyLog,
  identifySaysZonesAreOptional,
  inquiryVpdPage,
  logDirectoryPages,
  type PositioningRange,
  parsePositioningRanges,
  parseZonedInformation,
  VpdPage,
  writeSignatureFis,
  type ZonedCharacteristics,
} from "@scil/sas-wire";
import { hasFailed } from "../../ata-errors.js";
import type { Drive } from "../../drive.js";
import type { Steps, Task } from "../../task.js";
import type { Unit } from "../../unit.js";

/** Room for 255 ranges, the most that the log can count. */
const MAX_POSITIONING_PAGES = 17;

/** The units whose drives have been asked about zones. The answer never changes, and asking might wake a drive. */
const askedAboutZones = new WeakSet<Unit>();

/** What only a drive's logs say of its medium. */
export interface Layout {
  readonly zones: ZonedCharacteristics | undefined;
  readonly actuators: readonly PositioningRange[] | undefined;
}

/** Few transports pass on the signature that marks a host-managed drive, so the first INQUIRY looks in its logs. */
export function* recogniseZones(task: Task, drive: Drive): Steps<Drive> {
  const { unit } = task;
  const mightBe = drive.has("generalPurposeLogging") && !identifySaysZonesAreOptional(drive.identifyData);
  if (!mightBe || drive.isHostManaged || askedAboutZones.has(unit)) return drive;
  const pages = logDirectoryPages(yield* readLog(task, AtaLog.DIRECTORY, 0, 1), IdentifyLog.ADDRESS);
  const zones = pages > IdentifyLog.ZONED ? yield* zonedInformation(task) : undefined;
  askedAboutZones.add(unit);
  if (!zones) return drive;
  writeSignatureFis(unit.signature, AtaSignature.HOST_MANAGED_ZONED);
  return unit.learn(drive.identifyData);
}

/** Reads as much as this INQUIRY needs. A log that cannot be read counts as empty. */
export function* readLayout(task: Task, drive: Drive): Steps<Layout> {
  const page = inquiryVpdPage(task.cdb);
  const needs = (code: number): boolean => page === code || page === VpdPage.SUPPORTED_PAGES;
  const needsZones = needs(VpdPage.ZONED_CHARACTERISTICS) && drive.isHostManaged;
  const needsActuators = needs(VpdPage.CONCURRENT_POSITIONING_RANGES) && drive.has("generalPurposeLogging");
  return {
    zones: needsZones ? yield* readZones(task) : undefined,
    actuators: needsActuators ? yield* readActuators(task) : undefined,
  };
}

function* readZones(task: Task): Steps<ZonedCharacteristics> {
  return (yield* zonedInformation(task)) ?? { unrestrictedReads: false, maxOpenZones: undefined };
}

function* zonedInformation(task: Task): Steps<ZonedCharacteristics | undefined> {
  return parseZonedInformation(yield* readLog(task, IdentifyLog.ADDRESS, IdentifyLog.ZONED, 1));
}

function* readActuators(task: Task): Steps<PositioningRange[] | undefined> {
  const address = AtaLog.POSITIONING_RANGES;
  const pages = logDirectoryPages(yield* readLog(task, AtaLog.DIRECTORY, 0, 1), address);
  if (pages === 0) return undefined;
  const ranges = parsePositioningRanges(yield* readLog(task, address, 0, Math.min(pages, MAX_POSITIONING_PAGES)));
  return ranges.length > 0 ? ranges : undefined;
}

function* readLog(task: Task, address: number, firstPage: number, pages: number): Steps<Uint8Array> {
  const data = task.request.setReadLog(address, firstPage, pages);
  const registers = yield "may-fail";
  return registers && hasFailed(registers) ? data.fill(0) : data;
}
