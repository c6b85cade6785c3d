import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { formatSize, parseSize } from "@scil/lab";
import { InvalidArgumentError } from "commander";

const MIN_SIZE_BYTES = 64 * 1024 * 1024;
/** The most that one write to a file takes in Node 20. */
const MAX_SIZE_BYTES = 1.5 * 1024 ** 3;
const MAX_TRANSFER_BYTES = 1024 * 1024;

function numberThat(fits: (value: number) => boolean, description: string): (text: string) => number {
  return (text) => {
    if (text.trim() === "" || !fits(Number(text))) throw new InvalidArgumentError(`It must be ${description}.`);
    return Number(text);
  };
}

export const count = numberThat((value) => Number.isSafeInteger(value) && value >= 1, "a whole number from 1");
export const diskCount = numberThat((value) => Number.isInteger(value) && value >= 1 && value <= 8, "from 1 to 8");
export const seconds = numberThat((value) => value > 0 && value <= 600, "above 0, and up to 600");
export const fraction = numberThat((value) => value >= 0 && value <= 1, "from 0 to 1");
export const transferSize = numberThat(
  (value) => value > 0 && value % 512 === 0 && value <= MAX_TRANSFER_BYTES,
  "a multiple of 512, up to 1048576",
);

export function diskSize(text: string): number {
  try {
    const bytes = parseSize(text);
    if (bytes >= MIN_SIZE_BYTES && bytes <= MAX_SIZE_BYTES) return bytes;
  } catch (error) {
    throw error instanceof RangeError ? new InvalidArgumentError(error.message) : error;
  }
  throw new InvalidArgumentError(`It must be from ${formatSize(MIN_SIZE_BYTES)} to ${formatSize(MAX_SIZE_BYTES)}.`);
}

/** Checked at once, because the file is written only after minutes of measuring. */
export function writablePath(path: string): string {
  try {
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  } catch {
    // Every cause gets the same advice.
  }
  throw new InvalidArgumentError("It must be a file in a folder that exists and can be written.");
}
