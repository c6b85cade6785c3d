import { getBe32, setBe32 } from "../bytes.js";
import type { SasAddress } from "../cable/ports.js";

/** The address of nothing. */
export const NO_SAS_ADDRESS: SasAddress = "0000000000000000";

/** Joins the two 32-bit halves that registers hold. */
export function sasAddressOf(high: number, low: number): SasAddress {
  return (high >>> 0).toString(16).padStart(8, "0") + (low >>> 0).toString(16).padStart(8, "0");
}

/** The upper 32 bits. */
export function sasAddressHigh(address: SasAddress): number {
  return Number.parseInt(address.slice(0, 8), 16);
}

/** The lower 32 bits. */
export function sasAddressLow(address: SasAddress): number {
  return Number.parseInt(address.slice(8), 16);
}

/** Reads an eight-byte field. */
export function getSasAddress(bytes: Uint8Array, offset: number): SasAddress {
  return sasAddressOf(getBe32(bytes, offset), getBe32(bytes, offset + 4));
}

/** Writes an eight-byte field. */
export function setSasAddress(bytes: Uint8Array, offset: number, address: SasAddress): void {
  setBe32(bytes, offset, sasAddressHigh(address));
  setBe32(bytes, offset + 4, sasAddressLow(address));
}

/** The address as its eight bytes. */
export function sasAddressBytes(address: SasAddress): Uint8Array {
  const bytes = new Uint8Array(8);
  setSasAddress(bytes, 0, address);
  return bytes;
}
