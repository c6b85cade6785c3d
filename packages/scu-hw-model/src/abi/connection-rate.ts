import type { LinkRate } from "@scil/sas-wire";

/** The code of a rate in an OPEN address frame, and so in task and remote node contexts. */
export function encodeRate(rate: LinkRate): number {
  if (rate === 6) return 0xa;
  return rate === 3 ? 0x9 : 0x8;
}

/** The rate that a code stands for. A reserved code gives the nearest rate. */
export function decodeRate(code: number): LinkRate {
  if (code >= 0xa) return 6;
  return code === 0x9 ? 3 : 1.5;
}
