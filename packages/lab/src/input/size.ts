import { quote } from "./input-error.js";

const PREFIXES = ["K", "M", "G", "T", "P"];
const SIZE = /^(\d{1,20})(?:\.(\d{1,20}))?\s*(?:([kmgtp])(i)?)?(b)?$/i;

/** Reads `4096`, `4 TB` or `1.5GiB` as bytes, exactly, dropping a part of a byte. Throws a RangeError that says why. */
export function parseSize(size: number | string): number {
  const [, whole, fraction = "", prefix, binary, byte] = SIZE.exec(String(size).trim()) ?? [];
  if (whole === undefined || (fraction && !prefix)) {
    throw new RangeError(`a size is a whole number of bytes, or has a unit as in 4TB or 64GiB, not ${quote(size)}`);
  }
  const letter = prefix?.toUpperCase() ?? "";
  if (prefix && !binary && !byte) {
    const stem = `${whole}${fraction && `.${fraction}`}${letter}`;
    throw new RangeError(`${quote(size)} is ambiguous: write ${stem}B (powers of 1000) or ${stem}iB (powers of 1024)`);
  }
  const unit = (binary ? 1024n : 1000n) ** BigInt(PREFIXES.indexOf(letter) + 1);
  const bytes = (BigInt(whole + fraction) * unit) / 10n ** BigInt(fraction.length);
  if (bytes > Number.MAX_SAFE_INTEGER) throw new RangeError(`a size is less than 8PiB, not ${quote(size)}`);
  return Number(bytes);
}

/** A size for people: `64 GiB` if it is a round binary size, and otherwise decimal, as on a drive's label. */
export function formatSize(bytes: number): string {
  const powerOf = (base: number): number => PREFIXES.findLastIndex((_, index) => bytes >= base ** (index + 1)) + 1;
  const isBinary = bytes >= 1024 && bytes % 1024 ** powerOf(1024) === 0;
  const base = isBinary ? 1024 : 1000;
  const power = powerOf(base);
  return `${Number((bytes / base ** power).toFixed(2))} ${PREFIXES[power - 1] ?? ""}${isBinary ? "i" : ""}B`;
}
