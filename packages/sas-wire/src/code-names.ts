/** The name that a table of constants gives to a code, with spaces for underscores. */
export function codeName(table: Readonly<Record<string, number>>, code: number): string | undefined {
  return Object.keys(table)
    .find((name) => table[name] === code)
    ?.replaceAll("_", " ");
}

/** A code in the notation of the standards, such as "1Dh". */
export function hexCode(code: number): string {
  return `${code.toString(16).toUpperCase().padStart(2, "0")}h`;
}
