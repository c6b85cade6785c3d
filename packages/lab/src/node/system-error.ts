import { getSystemErrorMap } from "node:util";

/** The cause of a failure in words, without the code, call and path that Node puts around a system error. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const known = "errno" in error ? getSystemErrorMap().get(Number(error.errno)) : undefined;
  return known?.[1] ?? error.message;
}
