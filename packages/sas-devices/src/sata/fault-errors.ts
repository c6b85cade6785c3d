import { AtaError, AtaStatus, Sense, type SenseData } from "@scil/sas-wire";

interface AtaFailure {
  readonly error: number;
  readonly extraStatus: number;
}

export const CRC_FAILURE: AtaFailure = { error: AtaError.ICRC | AtaError.ABRT, extraStatus: 0 };

/** A SATA disk has only error bits, so it can give just the sense that a translator makes of them. */
const FAILURES: readonly (readonly [SenseData, AtaFailure])[] = [
  [Sense.UNRECOVERED_READ_ERROR, { error: AtaError.UNC, extraStatus: 0 }],
  [Sense.ADDRESS_MARK_NOT_FOUND_FOR_DATA_FIELD, { error: AtaError.AMNF, extraStatus: 0 }],
  [Sense.LBA_OUT_OF_RANGE, { error: AtaError.IDNF, extraStatus: 0 }],
  [Sense.MEDIUM_NOT_PRESENT, { error: AtaError.NM, extraStatus: 0 }],
  [Sense.MEDIUM_MAY_HAVE_CHANGED, { error: AtaError.MC, extraStatus: 0 }],
  [Sense.INTERNAL_TARGET_FAILURE, { error: AtaError.ABRT, extraStatus: AtaStatus.DF }],
  [Sense.ABORTED_COMMAND, { error: AtaError.ABRT, extraStatus: 0 }],
  [Sense.INFORMATION_UNIT_CRC_ERROR, CRC_FAILURE],
];

/** Throws a RangeError that lists what ATA can say. */
export function ataFailureFor({
  key,
  asc,
  ascq = 0,
}: {
  key: number;
  asc: number;
  ascq?: number | undefined;
}): AtaFailure {
  const found = FAILURES.find(([sense]) => sense.key === key && sense.asc === asc && sense.ascq === ascq);
  if (found) return found[1];
  const known = FAILURES.map(([sense]) =>
    [sense.key, sense.asc, sense.ascq].map((code) => code.toString(16)).join("/"),
  );
  throw new RangeError(`a SATA disk can cause only these (in hex): ${known.join(", ")}`);
}
