import {
  getByte,
  getLe16,
  getLe48,
  MAX_SMART_ATTRIBUTES,
  parseIdentifyDevice,
  type SmartAttribute,
} from "@scil/sas-wire";
import { InputError } from "../input/input-error.js";
import { asLabel, type Clone } from "./clone.js";

/** The pages that an ATA drive answered with. Their checksums are ignored: masking a serial number breaks one. */
interface AtaPages {
  readonly identify: Uint8Array;
  readonly values?: Uint8Array | undefined;
  readonly thresholds?: Uint8Array | undefined;
  readonly failing?: boolean | undefined;
}

const ENTRY_BYTES = 12;
const PREDICTS_FAILURE = 0x01;
const PACKET_DEVICE = 0b10;
const COMPACT_FLASH = 0x848a;

export function cloneFromPages(file: string, { identify, values, thresholds, failing }: AtaPages): Clone {
  const general = getLe16(identify, 0);
  if (general >> 14 === PACKET_DEVICE && general !== COMPACT_FLASH) {
    throw new InputError(file, "this is a dump of an ATAPI drive, and only disks can be cloned");
  }
  const drive = parseIdentifyDevice(identify);
  if (drive.sectors === 0 || !drive.model)
    throw new InputError(file, "this is not IDENTIFY data: it has no model or no capacity");
  const attributes = values && readAttributes(values, thresholds);
  return {
    type: "sata-disk",
    model: drive.model,
    serial: asLabel(drive.serial, 20),
    firmware: asLabel(drive.firmware, 8),
    blockSize: drive.logicalSectorBytes,
    blocks: drive.sectors,
    profile: { identify, attributes, failing: failing ?? attributes?.some(isFailing), ...vitalsOf(attributes) },
  };
}

/** What most makers keep in the low bytes of three attributes. */
export function vitalsOf(attributes: readonly SmartAttribute[] = []): {
  powerOnHours: number | undefined;
  powerCycles: number | undefined;
  temperatureCelsius: number | undefined;
} {
  const raw = (id: number, bits: number): number | undefined => {
    const found = attributes.find((attribute) => attribute.id === id);
    return found && found.raw % 2 ** bits;
  };
  return { powerOnHours: raw(9, 24), powerCycles: raw(12, 32), temperatureCelsius: raw(194, 7) ?? raw(190, 7) };
}

function isFailing({ flags, value, threshold }: SmartAttribute): boolean {
  return (flags & PREDICTS_FAILURE) !== 0 && threshold > 0 && value <= threshold;
}

function entriesOf(page: Uint8Array): Uint8Array[] {
  return Array.from({ length: MAX_SMART_ATTRIBUTES }, (_, index) => page.subarray(2 + index * ENTRY_BYTES)).filter(
    (entry) => getByte(entry, 0) !== 0,
  );
}

function readAttributes(values: Uint8Array, thresholds: Uint8Array | undefined): SmartAttribute[] {
  const limits = new Map(thresholds && entriesOf(thresholds).map((entry) => [getByte(entry, 0), getByte(entry, 1)]));
  return entriesOf(values).map((entry) => ({
    id: getByte(entry, 0),
    flags: getLe16(entry, 1),
    value: getByte(entry, 3),
    worst: getByte(entry, 4),
    threshold: limits.get(getByte(entry, 0)) ?? 0,
    raw: getLe48(entry, 5),
    rawTop: getByte(entry, 11),
  }));
}
