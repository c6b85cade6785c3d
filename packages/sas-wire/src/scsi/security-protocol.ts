/** SECURITY PROTOCOL IN and OUT (SPC-4). */
import { getBe16, getBe32, getByte } from "../bytes.js";

/** Where their fields begin, for sense data to point at. */
export const SecurityField = { PROTOCOL: 1, SPECIFIC: 2, LENGTH: 6 } as const;

/** Reads either command. The length is in bytes, whatever INC_512 says. */
export function parseSecurityProtocol(cdb: Uint8Array): { protocol: number; specific: number; lengthBytes: number } {
  return {
    protocol: getByte(cdb, SecurityField.PROTOCOL),
    specific: getBe16(cdb, SecurityField.SPECIFIC),
    lengthBytes: getBe32(cdb, SecurityField.LENGTH) * (getByte(cdb, 4) & 0x80 ? 512 : 1),
  };
}
