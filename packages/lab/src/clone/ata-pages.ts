import {
  identifySaysPacketDevice,
  parseIdentifyDevice,
  parseSmartAttributes,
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

const PREDICTS_FAILURE = 0x01;

export function cloneFromPages(file: string, { identify, values, thresholds, failing }: AtaPages): Clone {
  if (identifySaysPacketDevice(identify)) {
    throw new InputError(file, "this is a dump of an ATAPI drive, and only disks can be cloned");
  }
  const drive = parseIdentifyDevice(identify);
  if (drive.sectors === 0 || !drive.model)
    throw new InputError(file, "this is not IDENTIFY data: it has no model or no capacity");
  const attributes = values && parseSmartAttributes(values, thresholds);
  return {
    type: "sata-disk",
    model: drive.model,
    serial: asLabel(drive.serial, 20),
    firmware: asLabel(drive.firmware, 8),
    blockSize: drive.logicalSectorBytes,
    blocks: drive.sectors,
    linkRate: drive.maxRate,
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

/** For a dump without the drive's own verdict. */
export function isFailing({ flags, value, threshold }: SmartAttribute): boolean {
  return (flags & PREDICTS_FAILURE) !== 0 && threshold > 0 && value <= threshold;
}
