import type { SasProfile, SataProfile } from "@scil/sas-devices";
import type { LinkRate } from "@scil/sas-wire";

interface Drive {
  readonly model: string | undefined;
  readonly serial: string | undefined;
  readonly firmware: string | undefined;
  readonly blockSize: number;
  /** Undefined if the dump has no capacity. */
  readonly blocks: number | undefined;
  /** The fastest that it can do. */
  readonly linkRate?: LinkRate | undefined;
}

/** A real drive, as far as its dump describes it. */
export type Clone =
  | (Drive & { readonly type: "sata-disk"; readonly profile: SataProfile })
  | (Drive & { readonly type: "sas-disk"; readonly profile: SasProfile });

/** What fits a field of IDENTIFY or INQUIRY data. People mask serial numbers with anything, so nothing is refused. */
export function asLabel(text: string | undefined, maxLength: number): string | undefined {
  return (
    text
      ?.replace(/[^ -~]/g, " ")
      .trim()
      .slice(0, maxLength) || undefined
  );
}
