import type { LinkRate } from "@scil/sas-wire";

/** The code of a rate in an OPEN address frame, and so in task and remote node contexts. */
export function encodeRate(rate: LinkRate): number {
  if (rate === 6) return 0xa;
  return rate === 3 ? 0x9 : 0x8;
}

/** The rate that a code stands for. Undefined for a reserved code. */
export function decodeRate(code: number): LinkRate | undefined {
  return ([1.5, 3, 6] as const).find((rate) => encodeRate(rate) === code);
}
