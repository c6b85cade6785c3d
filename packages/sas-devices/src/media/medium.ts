/** Why the machine underneath could not do what a medium was asked. The disk turns it into a SCSI or ATA error. */
export interface MediumFailure {
  readonly cause: "no-space" | "io";
  readonly message: string;
}

/**
 * The bytes behind a disk. Calls are synchronous, stay within `sizeBytes`, and return undefined for success.
 * What was never written, or was discarded, reads as zeroes.
 */
export interface Medium {
  readonly sizeBytes: number;
  read(offsetBytes: number, into: Uint8Array): MediumFailure | undefined;
  write(offsetBytes: number, from: Uint8Array): MediumFailure | undefined;
  discard(offsetBytes: number, lengthBytes: number): MediumFailure | undefined;
  /** The first offset, from this one on, that may hold anything but zeroes. A medium that cannot tell leaves this out. */
  nextData?(offsetBytes: number): number;
  /** Makes every earlier write and discard durable. */
  flush(): MediumFailure | undefined;
  /** Flushes, and lets go of what the medium holds. Its owner calls this; a disk never does. */
  close(): MediumFailure | undefined;
}

export function checkMediumSize(sizeBytes: number): void {
  if (!Number.isSafeInteger(sizeBytes) || sizeBytes <= 0) {
    throw new RangeError(`a medium's size is a whole number of bytes from 1 to 2^53 - 1, not ${sizeBytes}`);
  }
}

export function isAllZero(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== 0) return false;
  return true;
}
