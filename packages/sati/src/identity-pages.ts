/** The vital product data that SAT makes from the IDENTIFY data of a disk and of a packet device alike. */

import type { Designator } from "@scil/sas-wire";
import { buildDeviceIdentificationPage, buildSerialPage, parseIdentifyStrings, sasAddressBytes } from "@scil/sas-wire";

export const ATA_VENDOR = "ATA     ";
export const TRANSLATOR = { vendor: "SCIL", product: "SATI", revision: "0001" } as const;

export function serialPage(identifyData: Uint8Array): Uint8Array {
  return buildSerialPage(parseIdentifyStrings(identifyData).serial);
}

export function identificationPage(identifyData: Uint8Array, wwn?: string): Uint8Array {
  const { model, serial } = parseIdentifyStrings(identifyData);
  const byName: Designator = { type: "t10-vendor", value: ATA_VENDOR + model + serial };
  // A world wide name has the same NAA form as a SAS address.
  return buildDeviceIdentificationPage(
    wwn === undefined ? [byName] : [{ type: "naa", value: sasAddressBytes(wwn) }, byName],
  );
}
