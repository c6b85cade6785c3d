import { getBe32, setBe32 } from "../bytes.js";
import type { SasAddress } from "../cable/ports.js";

export const NO_SAS_ADDRESS: SasAddress = "0000000000000000";

export function sasAddressOf(high: number, low: number): SasAddress {
  return (high >>> 0).toString(16).padStart(8, "0") + (low >>> 0).toString(16).padStart(8, "0");
}

export function sasAddressHigh(address: SasAddress): number {
  return Number.parseInt(address.slice(0, 8), 16);
}

export function sasAddressLow(address: SasAddress): number {
  return Number.parseInt(address.slice(8), 16);
}

export function getSasAddress(bytes: Uint8Array, offset: number): SasAddress {
  return sasAddressOf(getBe32(bytes, offset), getBe32(bytes, offset + 4));
}

export function setSasAddress(bytes: Uint8Array, offset: number, address: SasAddress): void {
  setBe32(bytes, offset, sasAddressHigh(address));
  setBe32(bytes, offset + 4, sasAddressLow(address));
}

export function sasAddressBytes(address: SasAddress): Uint8Array {
  const bytes = new Uint8Array(8);
  setSasAddress(bytes, 0, address);
  return bytes;
}
