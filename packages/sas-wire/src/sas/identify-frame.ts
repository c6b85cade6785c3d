import { getByte } from "../bytes.js";
import type { SasAddress } from "../cable/ports.js";
import { getSasAddress, NO_SAS_ADDRESS, setSasAddress } from "./address.js";

/** The frame's length without its CRC. */
export const IDENTIFY_FRAME_BYTES = 28;

/** What a phy belongs to. */
export const SasDeviceType = { NONE: 0, END_DEVICE: 1, EXPANDER: 2, FANOUT_EXPANDER: 3 } as const;

/** The bits of the initiator and target bytes. SATA occurs only in an expander's DISCOVER response. */
export const SasProtocol = { SATA: 0x01, SMP: 0x02, STP: 0x04, SSP: 0x08 } as const;

/** What a phy says of itself when a SAS link comes up. */
export interface IdentifyFrame {
  readonly deviceType: number;
  readonly initiatorProtocols: number;
  readonly targetProtocols: number;
  readonly deviceName?: SasAddress;
  readonly sasAddress: SasAddress;
  readonly phyId: number;
}

const PROTOCOL_MASK = SasProtocol.SMP | SasProtocol.STP | SasProtocol.SSP;

/** The IDENTIFY address frame, without its CRC. */
export function buildIdentifyFrame(frame: IdentifyFrame): Uint8Array {
  const bytes = new Uint8Array(IDENTIFY_FRAME_BYTES);
  bytes[0] = frame.deviceType << 4;
  bytes[2] = frame.initiatorProtocols;
  bytes[3] = frame.targetProtocols;
  setSasAddress(bytes, 4, frame.deviceName ?? NO_SAS_ADDRESS);
  setSasAddress(bytes, 12, frame.sasAddress);
  bytes[20] = frame.phyId;
  return bytes;
}

/** Returns undefined for a short frame, or an address frame of another type. */
export function parseIdentifyFrame(bytes: Uint8Array): IdentifyFrame | undefined {
  if (bytes.length < IDENTIFY_FRAME_BYTES || (getByte(bytes, 0) & 0x0f) !== 0) return undefined;
  return {
    deviceType: (getByte(bytes, 0) >> 4) & 0x07,
    initiatorProtocols: getByte(bytes, 2) & PROTOCOL_MASK,
    targetProtocols: getByte(bytes, 3) & PROTOCOL_MASK,
    deviceName: getSasAddress(bytes, 4),
    sasAddress: getSasAddress(bytes, 12),
    phyId: getByte(bytes, 20),
  };
}
